use axum_mvc::prelude::*;

#[get_mapping("/notes")]
async fn list(#[request_param(format = "dd.MM.yyyy")] _day: jiff::civil::Date) {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
