use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(#[request_param(format = "%Y")] _year: u32) {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
