use axum_mvc::prelude::*;

#[derive(serde::Deserialize)]
struct Note {
    owner: String,
}

#[post_mapping("/notes")]
#[post_authorize(|_| note.owner == principal.name())]
async fn create(#[request_body] note: Note) -> String {
    note.owner
}

fn main() {
    let _ = App::new().routes(routes![create]);
}
