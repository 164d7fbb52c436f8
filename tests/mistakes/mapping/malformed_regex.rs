use axum_mvc::prelude::*;

#[get_mapping("/notes/{id:(\\d+}")]
async fn show() {}

fn main() {
    let _ = App::new().routes(routes![show]);
}
