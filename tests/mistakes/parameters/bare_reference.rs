use axum_mvc::prelude::*;

#[get_mapping("/me")]
async fn me(_user: &Claims) {}

fn main() {
    let _ = App::new().routes(routes![me]);
}
