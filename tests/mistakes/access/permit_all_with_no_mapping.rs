use axum_mvc::prelude::*;

#[permit_all]
async fn health() {}

fn main() {
    let _ = App::new().routes(routes![health]);
}
