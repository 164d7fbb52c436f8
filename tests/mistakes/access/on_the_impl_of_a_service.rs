use axum_mvc::prelude::*;

struct Store;

#[secured("admin")]
impl Store {
    fn clear(&self) -> Result<(), AccessDenied> {
        Ok(())
    }
}

fn main() {
    let _ = Store.clear();
}
