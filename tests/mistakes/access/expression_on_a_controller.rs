use axum_mvc::prelude::*;

struct Notes;

#[controller]
#[pre_authorize(principal.has_role("admin"))]
impl Notes {
    #[delete_mapping("/notes")]
    async fn clear(&self) {}
}

fn main() {
    let _ = App::new().controller(Notes);
}
