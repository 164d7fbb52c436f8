use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(
    #[request_param]
    #[valid(email)]
    _owner: u32,
) {
}

fn main() {
    let _ = App::new().routes(routes![list]);
}
