use axum_mvc::prelude::*;

#[derive(serde::Deserialize)]
struct Note {}

#[post_mapping("/notes")]
async fn create(
    #[request_body]
    #[valid]
    _note: Note,
) {
}

fn main() {
    let _ = App::new().routes(routes![create]);
}
