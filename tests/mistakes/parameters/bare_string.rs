use axum_mvc::prelude::*;

#[get_mapping("/hello")]
async fn greet(name: String) -> String {
    name
}

fn main() {
    let _ = App::new().routes(routes![greet]);
}
