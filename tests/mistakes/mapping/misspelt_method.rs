use axum_mvc::prelude::*;

#[request_mapping("/notes", method = [PUT, PACH])]
async fn update() {}

fn main() {
    let _ = App::new().routes(routes![update]);
}
