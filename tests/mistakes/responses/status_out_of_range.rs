use axum_mvc::prelude::*;

#[post_mapping("/notes")]
#[response_status(2001)]
async fn create() {}

fn main() {
    let _ = App::new().routes(routes![create]);
}
