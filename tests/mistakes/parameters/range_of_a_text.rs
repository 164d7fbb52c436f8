use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(
    #[request_param]
    #[valid(range(min = 1))]
    _title: String,
) {
}

fn main() {
    let _ = App::new().routes(routes![list]);
}
