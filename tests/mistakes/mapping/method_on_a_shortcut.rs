use axum_mvc::prelude::*;

#[get_mapping("/notes", method = POST)]
async fn create() {}

fn main() {
    let _ = App::new().routes(routes![create]);
}
