use axum_mvc::prelude::*;

#[delete_mapping("/notes")]
#[secured(any())]
async fn clear() {}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
