use axum_mvc::{link_to, prelude::*};

struct Employees;

#[controller("/employees")]
impl Employees {
    #[get_mapping("/{id}")]
    async fn show(#[path_variable] _id: u32) {}
}

fn main() {
    let _ = link_to!(Employees::shw(id = 7));
}
