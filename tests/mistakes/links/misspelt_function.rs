use axum_mvc::{link_to, prelude::*};

#[get_mapping("/notes")]
async fn list() {}

fn main() {
    let _ = link_to!(lst());
}
