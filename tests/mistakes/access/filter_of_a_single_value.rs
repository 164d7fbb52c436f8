use axum_mvc::prelude::*;

#[get_mapping("/count")]
#[post_filter(|_| principal.has_role("admin"))]
async fn show() -> u32 {
    1
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
