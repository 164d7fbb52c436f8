use axum_mvc::prelude::*;

const USER_ID: AttributeKey<i64> = attribute_key!("user_id");

#[get_mapping("/me")]
async fn me(#[request_attribute(USER_ID)] id: String) -> String {
    id
}

fn main() {
    let _ = App::new().routes(routes![me]);
}
