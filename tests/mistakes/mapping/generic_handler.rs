use axum_mvc::prelude::*;

#[get_mapping("/notes/{id}")]
async fn show<T: ToString>(#[path_variable] id: T) -> String {
    id.to_string()
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
