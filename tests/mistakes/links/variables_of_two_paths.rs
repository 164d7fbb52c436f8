use axum_mvc::{link_to, prelude::*};

struct Employees;

#[controller("/employees")]
impl Employees {
    #[get_mapping(["/by-id/{id}", "/by-name/{name}"])]
    async fn show() {}
}

fn main() {
    let _ = link_to!(Employees::show(id = "7", name = "Alder"));
}
