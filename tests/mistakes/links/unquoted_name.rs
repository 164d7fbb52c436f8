use axum_mvc::{link_to, prelude::*};

struct Employees;

#[controller("/employees")]
impl Employees {
    #[get_mapping("/")]
    async fn show(#[request_param("page-size")] _size: u8) {}
}

fn main() {
    let _ = link_to!(Employees::show(page-size = 20));
}
