use axum_mvc::prelude::*;

struct Notes;

#[controller]
impl Notes {
    #[secured("admin")]
    #[exception_handler]
    fn explain(&self, problem: &Problem) -> String {
        problem.to_string()
    }
}

fn main() {
    let _ = App::new().controller(Notes);
}
