use axum_mvc::prelude::*;

#[delete_mapping("/notes")]
#[secured(role = ["admin", "owner"])]
async fn clear() {}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
