use axum_mvc::prelude::*;

pub trait Store {
    #[secured("admin")]
    fn clear(&self) -> Result<(), AccessDenied>;
}

fn main() {}
