use axum_mvc::prelude::*;

#[post_mapping("/notes")]
async fn create(#[request_body] title: String, #[request_body] text: String) -> String {
    title + &text
}

fn main() {
    let _ = App::new().routes(routes![create]);
}
