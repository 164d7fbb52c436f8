use axum_mvc::{link_to, prelude::*};

#[derive(serde::Deserialize)]
enum Id {
    Me,
}

struct Employees;

#[controller("/employees")]
impl Employees {
    #[get_mapping("/{id}")]
    async fn show(#[path_variable] _id: Id) {}
}

fn main() {
    let _ = link_to!(Employees::show(id = Id::Me));
}
