use axum_mvc::prelude::*;

struct Notes;

#[controller]
impl Notes {
    #[exception_handler]
    fn failed(&self, _error: &Problem, #[request_body] text: String) -> String {
        text
    }
}

fn main() {
    let _ = App::new().controller(Notes);
}
