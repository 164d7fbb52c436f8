use axum_mvc::prelude::*;

struct Notes;

#[controller]
impl Notes {
    #[exception_handler(std::io::Error)]
    fn failed(&self) {}
}

fn main() {
    let _ = App::new().controller(Notes);
}
