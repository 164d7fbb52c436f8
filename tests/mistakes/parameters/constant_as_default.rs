use axum_mvc::prelude::*;

pub const SIZE: u32 = 20;

#[get_mapping("/notes")]
async fn list(#[request_param(default = SIZE)] _size: u32) {}

fn main() {
    let _ = App::new().routes(routes![list]);
}
