use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(
    #[request_param]
    #[valid(pattern = "[a-z")]
    _tag: String,
) {
}

fn main() {
    let _ = App::new().routes(routes![list]);
}
