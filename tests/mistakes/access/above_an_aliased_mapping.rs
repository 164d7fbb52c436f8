use axum_mvc::{delete_mapping as delete, prelude::*};

#[secured("admin")]
#[delete("/notes")]
async fn clear() -> Result<(), AccessDenied> {
    Ok(())
}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
