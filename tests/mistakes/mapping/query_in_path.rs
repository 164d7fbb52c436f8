use axum_mvc::prelude::*;

#[get_mapping("/search?q={q}")]
async fn search(#[request_param] q: String) -> String {
    q
}

fn main() {
    let _ = App::new().routes(routes![search]);
}
