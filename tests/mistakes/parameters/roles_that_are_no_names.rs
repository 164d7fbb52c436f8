use axum_mvc::prelude::*;

pub enum Role {
    Admin,
}
#[derive(Principal)]
pub struct User {
    name: String,
    roles: Vec<Role>,
}

fn main() {}
