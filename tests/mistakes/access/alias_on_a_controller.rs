use axum_mvc::{prelude::*, secured as guarded};

struct Notes;

#[controller]
#[guarded("admin")]
impl Notes {
    #[delete_mapping("/notes")]
    async fn clear(&self) {}
}

fn main() {
    let _ = App::new().controller(Notes);
}
