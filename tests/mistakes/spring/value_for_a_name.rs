use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(#[request_param(value = "pageSize")] _size: u32) {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
