use axum_mvc::prelude::*;

struct Counter(u32);

#[controller]
impl Counter {
    #[post_mapping("/count")]
    async fn count(&mut self) {
        self.0 += 1;
    }
}

fn main() {
    let _ = App::new().controller(Counter(0));
}
