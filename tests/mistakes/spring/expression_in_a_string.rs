use axum_mvc::prelude::*;

#[delete_mapping("/notes")]
#[pre_authorize("hasRole('ADMIN')")]
async fn clear() {}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
