use axum_mvc::prelude::*;

#[get_mapping("/count")]
async fn count() -> String {
    let shared = std::rc::Rc::new(1);
    tokio::task::yield_now().await;
    shared.to_string()
}

fn main() {
    let _ = App::new().routes(routes![count]);
}
