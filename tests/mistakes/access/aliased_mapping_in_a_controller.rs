use axum_mvc::{delete_mapping as delete, prelude::*};

struct Notes;

#[controller]
#[secured("admin")]
impl Notes {
    #[delete("/notes")]
    async fn clear() {}
}

fn main() {
    let _ = App::new().controller(Notes);
}
