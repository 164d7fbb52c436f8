use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(#[request_param(with = str::parse::<u8>)] _page: u32) {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
