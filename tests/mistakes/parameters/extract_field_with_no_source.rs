use axum_mvc::prelude::*;

#[derive(Extract)]
struct Page {
    size: u32,
}

#[get_mapping("/notes")]
async fn list(page: Page) -> String {
    page.size.to_string()
}

fn main() {
    let _ = App::new().routes(routes![list]);
}
