use axum_mvc::prelude::*;

struct Colour;

#[get_mapping("/notes")]
async fn list(#[request_param] _colour: Colour) {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
