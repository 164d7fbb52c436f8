use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(#[request_param(required = false)] tag: String) -> String {
    tag
}

fn main() {
    let _ = App::new().routes(routes![list]);
}
