use axum_mvc::prelude::*;

#[delete_mapping("/notes")]
#[permit_all(anonymous)]
#[pre_authorize(principal.has_role("admin"))]
async fn clear() {}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
