use axum_mvc::prelude::*;

#[derive(serde::Deserialize)]
struct Id(u64);

#[get_mapping("/notes/{id}")]
async fn show(#[path_variable] Id(id): Id) -> String {
    id.to_string()
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
