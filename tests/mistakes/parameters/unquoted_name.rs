use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(#[request_param(pageSize)] size: u32) -> String {
    size.to_string()
}

fn main() {
    let _ = App::new().routes(routes![list]);
}
