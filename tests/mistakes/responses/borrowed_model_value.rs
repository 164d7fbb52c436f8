use axum_mvc::prelude::*;

struct Pages(String);

#[controller]
impl Pages {
    #[model_attribute]
    fn site(&self) -> &str {
        &self.0
    }
}

fn main() {
    let _ = App::new().controller(Pages(String::new()));
}
