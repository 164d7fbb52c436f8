use axum_mvc::prelude::*;

#[delete_mapping("/notes")]
#[pre_filter(notes, |id| *id < 10)]
async fn remove(#[request_param] _ids: Vec<u32>) {}

fn main() {
    let _ = App::new().routes(routes![remove]);
}
