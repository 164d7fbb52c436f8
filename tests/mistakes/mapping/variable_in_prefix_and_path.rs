use axum_mvc::prelude::*;

struct Notes;

#[controller("/users/{id}")]
impl Notes {
    #[get_mapping("/notes/{id}")]
    async fn show(&self, #[path_variable] id: u64) -> String {
        id.to_string()
    }
}

fn main() {
    let _ = App::new().controller(Notes);
}
