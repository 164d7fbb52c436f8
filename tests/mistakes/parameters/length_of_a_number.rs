use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(
    #[request_param]
    #[valid(length(max = 100))]
    _size: u32,
) {
}

fn main() {
    let _ = App::new().routes(routes![list]);
}
