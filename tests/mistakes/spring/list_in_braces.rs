use axum_mvc::prelude::*;

#[request_mapping("/form", method = {GET, POST})]
async fn form() {}

fn main() {
    let _ = App::new().routes(routes![form]);
}
