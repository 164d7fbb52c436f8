use axum_mvc::prelude::*;

#[derive(Principal)]
struct User {
    name: String,
}

#[get_mapping("/me")]
async fn me(#[auth_user] user: User) -> String {
    user.name
}

fn main() {
    let _ = App::new().routes(routes![me]);
}
