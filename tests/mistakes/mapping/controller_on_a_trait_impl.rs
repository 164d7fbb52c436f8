use axum_mvc::prelude::*;

struct Notes;

trait Listing {
    fn list(&self);
}

#[controller]
impl Listing for Notes {
    #[get_mapping("/notes")]
    fn list(&self) {}
}

fn main() {
    let _ = App::new().controller(Notes);
}
