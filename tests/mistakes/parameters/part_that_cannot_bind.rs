use axum_mvc::prelude::*;

struct Meta;
#[post_mapping("/a")]
fn upload(#[request_part] _meta: Meta) {}

fn main() {
    let _ = App::new().routes(routes![upload]);
}
