use axum_mvc::prelude::*;

#[delete_mapping("/notes")]
async fn clear(
    #[secured("admin")]
    #[auth_user]
    _user: &Claims,
) {
}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
