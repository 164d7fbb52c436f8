use axum_mvc::prelude::*;

struct Notes;

#[controller]
impl Notes {
    #[model_attribute]
    #[pre_authorize(principal.has_role("admin"))]
    fn salaries(&self) -> Vec<u32> {
        Vec::new()
    }
}

fn main() {
    let _ = App::new().controller(Notes);
}
