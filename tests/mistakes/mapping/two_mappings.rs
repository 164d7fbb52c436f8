use axum_mvc::prelude::*;

#[get_mapping("/form")]
#[post_mapping("/form")]
async fn form() {}

fn main() {
    let _ = App::new().routes(routes![form]);
}
