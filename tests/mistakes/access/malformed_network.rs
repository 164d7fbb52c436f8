use axum_mvc::prelude::*;

#[get_mapping("/metrics")]
#[ip_restricted("192.0.2.0/33")]
async fn metrics() {}

fn main() {
    let _ = App::new().routes(routes![metrics]);
}
