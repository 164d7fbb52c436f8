use axum_mvc::prelude::*;

#[derive(Extract)]
struct Page(u32);

#[get_mapping("/notes")]
async fn list(_page: Page) {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
