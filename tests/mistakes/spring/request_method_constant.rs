use axum_mvc::prelude::*;

#[request_mapping("/notes", method = RequestMethod.GET)]
async fn list() {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
