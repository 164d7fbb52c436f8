use axum_mvc::prelude::*;

struct Audit;

#[post_mapping("/transfers")]
#[intercept(Audit)]
async fn transfer() {}

fn main() {
    let _ = App::new().routes(routes![transfer]);
}
