use axum_mvc::prelude::*;

#[delete_mapping("/notes")]
#[secured(any("clear", all()))]
async fn clear() {}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
