use axum_mvc::prelude::*;

enum Permission {
    Clear,
}

#[delete_mapping("/notes")]
#[secured(Permission::Clear)]
async fn clear() {}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
