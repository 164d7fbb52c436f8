use axum_mvc::prelude::*;

#[get_mapping("/metrics")]
#[ip_restricted]
async fn metrics() {}

fn main() {
    let _ = App::new().routes(routes![metrics]);
}
