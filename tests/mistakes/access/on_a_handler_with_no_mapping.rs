use axum_mvc::prelude::*;

#[secured("admin")]
async fn remove(#[path_variable] _id: u64) -> Result<(), Exception> {
    Ok(())
}

fn main() {
    let _ = App::new().routes(routes![remove]);
}
