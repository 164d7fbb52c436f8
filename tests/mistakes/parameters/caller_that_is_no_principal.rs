use axum_mvc::prelude::*;

struct User;

#[get_mapping("/me")]
async fn me(#[auth_user] _user: &User) {}

fn main() {
    let _ = App::new().routes(routes![me]);
}
