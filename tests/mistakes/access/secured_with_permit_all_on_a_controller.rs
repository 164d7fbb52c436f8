use axum_mvc::prelude::*;

struct Notes;

#[controller]
#[permit_all]
#[secured]
impl Notes {}

fn main() {
    let _ = App::new().controller(Notes);
}
