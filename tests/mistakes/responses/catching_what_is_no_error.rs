use axum_mvc::prelude::*;

struct Notes;
struct Missing;

#[controller]
impl Notes {
    #[exception_handler]
    fn missing(&self, _error: &Missing) {}
}

fn main() {
    let _ = App::new().controller(Notes);
}
