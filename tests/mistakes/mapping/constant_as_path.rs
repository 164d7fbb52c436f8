use axum_mvc::prelude::*;

pub const NOTES: &str = "/notes";

#[get_mapping(NOTES)]
async fn list() {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
