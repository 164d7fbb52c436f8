use axum_mvc::{link_to, prelude::*};

struct Employees;

#[controller("/employees")]
impl Employees {
    #[get_mapping("/*/photo")]
    async fn show() {}
}

fn main() {
    let _ = link_to!(Employees::show());
}
