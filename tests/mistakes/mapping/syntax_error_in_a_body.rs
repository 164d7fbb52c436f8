use axum_mvc::prelude::*;

#[get_mapping("/notes/{id}")]
async fn show(#[path_variable] id: u64) -> String {
    let text = id.to_string().;
    text
}

fn main() {let _ = App::new().routes(routes![show]);}
