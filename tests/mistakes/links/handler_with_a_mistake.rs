use axum_mvc::{link_to, prelude::*};

struct Employees;

#[controller("/employees")]
impl Employees {
    #[get_mapping("/{id}")]
    async fn show(#[path_variable] _key: u32) {}

    #[get_mapping]
    async fn list() {}
}

fn main() {
    let _ = link_to!(Employees::show(id = 7));
    let _ = link_to!(Employees::list());
}
