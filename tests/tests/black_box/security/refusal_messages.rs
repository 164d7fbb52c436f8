#![deny(unused_variables)]

use axum_mvc::prelude::*;
use axum_mvc_tests::Client;

#[get_mapping("/{id}")]
#[pre_authorize(id != 0)]
#[pre_authorize(id != 1, message = "not the first")]
#[post_authorize(|owner| *owner == user.subject() || id == 3, message = "not yours")]
fn owner(#[path_variable] id: u8, #[auth_user] user: &Claims) -> &'static str {
    "someone else"
}

#[tokio::test]
async fn a_refusal_has_its_expressions_message() {
    let jwt = Jwt::hs256([7; 32]).unwrap();
    let token = jwt.issue(&Claims::new("7")).unwrap();
    let client = Client::new(App::new().routes(routes![owner]).authenticator(jwt));
    client.get("/0").bearer(&token).await.refused(403, "not allowed");
    client.get("/1").bearer(&token).await.refused(403, "not the first");
    client.get("/2").bearer(&token).await.refused(403, "not yours");
    client.get("/3").bearer(&token).await.is(200);
}
