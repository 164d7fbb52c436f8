use axum_mvc::prelude::*;

#[get_mapping("/users/{name}")]
#[pre_authorize(name = principal.name())]
async fn show(#[path_variable] name: String) -> String {
    name
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
