use axum_mvc::prelude::*;

struct Notes;

fn main() {
    let _ = App::new().controller(Notes);
}
