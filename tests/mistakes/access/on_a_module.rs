use axum_mvc::prelude::*;

#[secured("admin")]
mod admin {
    #[axum_mvc::delete_mapping("/notes")]
    pub async fn clear() {}
}

fn main() {
    let _ = App::new().routes(routes![admin::clear]);
}
