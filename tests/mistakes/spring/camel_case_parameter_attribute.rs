use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(#[RequestParam] _page: u32) {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
