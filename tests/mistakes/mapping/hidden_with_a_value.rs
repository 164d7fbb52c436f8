use axum_mvc::prelude::*;

#[get_mapping("/notes", hidden = true)]
async fn list() {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
