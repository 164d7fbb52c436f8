use axum_mvc::prelude::*;

struct Notes;

#[controller("/notes")]
impl Notes {
    #[get_mapping]
    async fn list(&self, #[path_variable] page: u32) -> String {
        page.to_string()
    }
}

fn main() {
    let _ = App::new().controller(Notes);
}
