use axum_mvc::{prelude::*, secured as guarded};

#[delete_mapping("/notes")]
#[guarded("admin")]
async fn clear() -> Result<(), AccessDenied> {
    Ok(())
}

fn main() {
    let _ = App::new().routes(routes![clear]);
}
