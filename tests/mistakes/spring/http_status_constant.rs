use axum_mvc::prelude::*;

#[post_mapping("/notes")]
#[response_status(HttpStatus.CREATED)]
async fn create() {}

fn main() {
    let _ = App::new().routes(routes![create]);
}
