use axum_mvc::prelude::*;

#[get_mapping("/ping")]
async fn ping() {}

fn main() {
    let _ = App::new().routes(routes![ping()]);
}
