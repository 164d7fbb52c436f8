use axum_mvc::prelude::*;

#[post_mapping("/notes", consume = "application/json")]
async fn create() {}

fn main() {
    let _ = App::new().routes(routes![create]);
}
