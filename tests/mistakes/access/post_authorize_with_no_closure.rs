use axum_mvc::prelude::*;

#[get_mapping("/owner")]
#[post_authorize(result == principal.name())]
async fn show() -> String {
    String::new()
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
