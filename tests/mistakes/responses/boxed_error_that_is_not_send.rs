use axum_mvc::prelude::*;

#[get_mapping("/note")]
async fn show() -> Result<String, Box<dyn std::error::Error>> {
    Ok(String::new())
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
