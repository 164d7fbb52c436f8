use axum_mvc::prelude::*;

#[delete_mapping("/notes")]
#[secure("admin")]
async fn clear() {}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
