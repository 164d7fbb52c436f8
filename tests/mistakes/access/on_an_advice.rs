use axum_mvc::prelude::*;

struct Errors;

#[controller_advice]
#[secured]
impl Errors {}

fn main() {
    let _ = App::new().advice(Errors);
}
