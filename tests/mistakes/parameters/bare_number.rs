use axum_mvc::prelude::*;

#[get_mapping("/notes/{id}")]
async fn show(id: u64) -> String {
    id.to_string()
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
