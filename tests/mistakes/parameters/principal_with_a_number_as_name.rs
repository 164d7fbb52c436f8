use axum_mvc::prelude::*;

#[derive(Principal)]
pub struct User {
    #[principal(name)]
    id: u64,
}

fn main() {}
