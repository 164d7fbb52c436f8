use axum_mvc::prelude::*;

#[post_mapping("/notes")]
async fn create(#[request_body] _tags: axum::Json<Vec<String>>) {}

fn main() {
    let _ = App::new().routes(routes![create]);
}
