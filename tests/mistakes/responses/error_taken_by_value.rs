use axum_mvc::prelude::*;

struct Notes;

#[controller]
impl Notes {
    #[exception_handler]
    fn failed(&self, error: std::io::Error) -> String {
        error.to_string()
    }
}

fn main() {
    let _ = App::new().controller(Notes);
}
