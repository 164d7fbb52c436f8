use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(#[request_header("api key")] _key: String) {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
