use axum_mvc::prelude::*;

struct Notes;

impl Notes {
    #[get_mapping("/notes")]
    fn list(&self) {}
}

fn main() {
    let _ = Notes.list();
}
