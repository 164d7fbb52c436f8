use axum_mvc::prelude::*;

#[post_mapping("/files")]
async fn upload(#[request_param] _file: UploadedFile) {}

fn main() {
    let _ = App::new().routes(routes![upload]);
}
