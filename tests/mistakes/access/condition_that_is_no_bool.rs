use axum_mvc::prelude::*;

#[get_mapping("/me")]
#[pre_authorize(principal.name())]
async fn show() {}

fn main() {
    let _ = App::new().routes(routes![show]);
}
