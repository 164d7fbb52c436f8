use axum_mvc::{link_to, prelude::*};

struct Employees;

#[controller("/employees")]
impl Employees {
    #[get_mapping("/{id}")]
    async fn show(#[path_variable] _id: u32, #[request_param] _year: u16) {}
}

fn main() {
    let _ = link_to!(Employees::show(id = 7, year = None));
}
