use axum_mvc::prelude::*;

struct Notes;

#[controller("/notes")]
impl Notes {
    #[GetMapping("/{id}")]
    async fn show(&self, #[path_variable] id: u64) -> String {
        id.to_string()
    }
}

fn main() {
    let _ = App::new().controller(Notes);
}
