use axum_mvc::prelude::*;

#[get_mapping("/", host = "example.com:8080")]
async fn home() {}

fn main() {
    let _ = App::new().routes(routes![home]);
}
