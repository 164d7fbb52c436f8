use axum_mvc::prelude::*;

struct Notes;

#[controller("/users/{user")]
impl Notes {
    #[get_mapping("/notes")]
    async fn list(&self, #[path_variable] user: String) -> String {
        user
    }
}

fn main() {
    let _ = App::new().controller(Notes);
}
