use axum_mvc::prelude::*;

struct Audit;

#[get_mapping("/notes")]
#[layer(Audit)]
async fn list() {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
