use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(#[request_params] page: u32) -> String {
    page.to_string()
}

fn main() {
    let _ = App::new().routes(routes![list]);
}
