use axum_mvc::{SecurityHeaders, axum::http::header};
use axum_mvc_tests::build_error;

use super::*;

#[get_mapping("/embedded")]
fn embedded() -> impl IntoResponse {
    [(header::X_FRAME_OPTIONS, "SAMEORIGIN")]
}

#[tokio::test]
async fn every_answer_has_them_and_a_handlers_own_stays() {
    let headers = SecurityHeaders::new().content_security_policy(
        "default-src 'self';
         img-src *",
    );
    let client = Client::new(site().routes(routes![embedded]).interceptor(headers));
    for (call, status) in every_ending(&client) {
        let reply = call.await;
        reply.is(status);
        for (name, value) in [
            ("x-content-type-options", "nosniff"),
            ("x-frame-options", "DENY"),
            ("referrer-policy", "same-origin"),
            ("content-security-policy", "default-src 'self'; img-src *"),
            ("strict-transport-security", ""),
        ] {
            assert_eq!(reply.header(name), value, "{reply:?}");
        }
    }
    let own = client.get("/embedded").await;
    assert!(own.headers.get_all("x-frame-options").iter().eq(["SAMEORIGIN"]));
}

#[tokio::test]
async fn hsts_is_sent_only_where_the_origin_is_https() {
    let hsts = async |app: App| {
        let client = Client::new(app.interceptor(SecurityHeaders::new()));
        let reply = client.get("/notes/7").header("x-forwarded-proto", "https").await;
        reply.header("strict-transport-security").to_owned()
    };
    assert_eq!(hsts(site()).await, "");
    assert_eq!(hsts(site().public_url("https://notes.example")).await, "max-age=31536000");
}

#[tokio::test]
async fn a_header_can_be_changed_or_left_out() {
    let headers = SecurityHeaders::new()
        .header(header::REFERRER_POLICY, "no-referrer")
        .without(&header::X_FRAME_OPTIONS);
    let reply = Client::new(site().interceptor(headers)).get("/notes/7").await;
    assert_eq!(
        (reply.header("referrer-policy"), reply.header("x-frame-options")),
        ("no-referrer", "")
    );

    let broken = SecurityHeaders::new().content_security_policy("default-src\0");
    assert!(build_error(site().interceptor(broken)).contains("`content-security-policy`"));
}
