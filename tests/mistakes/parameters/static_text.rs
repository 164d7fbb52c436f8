use axum_mvc::prelude::*;

#[get_mapping("/hello")]
async fn greet(#[request_param] name: &'static str) -> &'static str {
    name
}

fn main() {
    let _ = App::new().routes(routes![greet]);
}
