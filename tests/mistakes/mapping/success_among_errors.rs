use axum_mvc::prelude::*;

#[get_mapping("/notes", errors = [404, 200])]
async fn list() {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
