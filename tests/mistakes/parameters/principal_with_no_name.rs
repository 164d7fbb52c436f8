use axum_mvc::prelude::*;

#[derive(Principal)]
struct User {
    email: String,
}

#[get_mapping("/me")]
async fn me(#[auth_user] user: &User) -> String {
    user.email.clone()
}

fn main() {
    let _ = App::new().routes(routes![me]);
}
