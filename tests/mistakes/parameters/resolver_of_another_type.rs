use axum_mvc::prelude::*;

struct Language;

#[get_mapping("/")]
async fn home(#[resolve(Language)] code: String) -> String {
    code
}

fn main() {
    let _ = App::new().routes(routes![home]);
}
