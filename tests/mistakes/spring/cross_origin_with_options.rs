use axum_mvc::prelude::*;

#[get_mapping("/rates")]
#[cross_origin(origins = "https://example.com")]
async fn rates() {}

fn main() {
    let _ = App::new().routes(routes![rates]);
}
