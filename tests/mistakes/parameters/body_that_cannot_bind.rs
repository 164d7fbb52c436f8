use axum_mvc::prelude::*;

struct Note;

#[post_mapping("/notes")]
async fn create(#[request_body] _note: Note) {}

fn main() {
    let _ = App::new().routes(routes![create]);
}
