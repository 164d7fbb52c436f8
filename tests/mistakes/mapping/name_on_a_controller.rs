use axum_mvc::prelude::*;

struct Notes;

#[controller("/notes", name = "notes")]
impl Notes {}

fn main() {
    let _ = App::new().controller(Notes);
}
