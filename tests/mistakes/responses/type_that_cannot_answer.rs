use axum_mvc::prelude::*;

struct Note;

#[get_mapping("/note")]
async fn show() -> Result<Option<Note>, Exception> {
    Ok(Some(Note))
}

fn main() {
    let _ = App::new().routes(routes![show]);
}
