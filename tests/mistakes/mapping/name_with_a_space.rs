use axum_mvc::prelude::*;

#[get_mapping("/notes", name = "list notes")]
async fn list() {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
