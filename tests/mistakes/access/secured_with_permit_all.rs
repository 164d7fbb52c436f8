use axum_mvc::prelude::*;

#[secured("admin")]
#[delete_mapping("/notes")]
#[permit_all]
async fn clear() {}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
