use axum_mvc::link_to;

fn main() {
    let _ = link_to!("/employees/7");
}
