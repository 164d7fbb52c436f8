use axum_mvc::prelude::*;

struct Notes;

#[controller]
#[Secured("admin")]
impl Notes {
    #[delete_mapping("/notes")]
    async fn clear(&self) {}
}

fn main() {
    let _ = App::new().controller(Notes);
}
