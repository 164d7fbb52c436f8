use axum_mvc::prelude::*;

struct Notes;

#[controller]
impl Notes {
    #[exception_handler]
    fn failed(&self, error: &dyn std::error::Error) -> String {
        error.to_string()
    }
}

fn main() {
    let _ = App::new().controller(Notes);
}
