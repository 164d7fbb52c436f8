use axum_mvc::{link_to, prelude::*};

#[get_mapping("/notes/{id")]
async fn show(#[path_variable] _id: u32) {}

fn main() {
    let _ = link_to!(show(id = 7));
}
