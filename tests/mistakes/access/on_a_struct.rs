use axum_mvc::prelude::*;

#[secured("admin")]
struct Notes;

#[controller]
impl Notes {
    #[delete_mapping("/notes")]
    async fn clear(&self) {}
}

fn main() {
    let _ = App::new().controller(Notes);
}
