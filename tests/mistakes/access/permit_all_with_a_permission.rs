use axum_mvc::prelude::*;

#[delete_mapping("/notes")]
#[permit_all("admin")]
async fn clear() {}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
