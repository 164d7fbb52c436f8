use axum_mvc::prelude::*;

struct Missing;

#[get_mapping("/note")]
async fn show() -> Result<String, Missing> {
    Err(Missing)
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
