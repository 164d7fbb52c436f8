use axum_mvc::{ip_restricted as only_from, prelude::*};

struct Notes;

#[controller]
impl Notes {
    #[only_from("192.0.2.0/24")]
    #[delete_mapping("/notes")]
    async fn clear(&self) {}
}

fn main() {
    let _ = App::new().controller(Notes);
}
