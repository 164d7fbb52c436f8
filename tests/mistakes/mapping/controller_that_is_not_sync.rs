use axum_mvc::prelude::*;

use std::cell::Cell;

struct Counter(Cell<u32>);

#[controller]
impl Counter {
    #[get_mapping("/count")]
    fn count(&self) -> u32 {
        self.0.get()
    }
}

fn main() {
    let _ = App::new().controller(Counter(Cell::new(0)));
}
