use axum_mvc::prelude::*;

struct Errors;

#[controller_advice]
impl Errors {
    #[get_mapping("/error")]
    fn page(&self) {}
}

fn main() {
    let _ = App::new().advice(Errors);
}
