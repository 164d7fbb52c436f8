use axum_mvc::prelude::*;

#[get_mapping("/employees/{id}")]
async fn show(#[path_variable] employee_id: u64) -> String {
    employee_id.to_string()
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
