//! The `testing` feature.

use axum::{body::Body, extract::Request};
use axum_mvc::{Identity, Roles, prelude::*, testing::ActAs};
use tower::ServiceExt;

use super::{app, partners, people};

#[get_mapping("/report")]
#[secured("report")]
fn report() {}

#[get_mapping("/export")]
#[secured(via = "partner")]
fn export() {}

#[get_mapping("/lab")]
#[ip_restricted("192.0.2.0/24")]
fn lab() {}

fn get(path: &str) -> Request {
    Request::get(path).header("authorization", "Bearer down").body(Body::empty()).unwrap()
}

async fn status(request: Request) -> StatusCode {
    let app = app(people())
        .routes(routes![report, export, lab])
        .named_authenticator("partner", partners())
        .roles(Roles::new().grant("auditor", ["report"]));
    app.build().unwrap().oneshot(request).await.unwrap().status()
}

#[tokio::test]
async fn a_test_acts_as_any_caller_and_no_authenticator_is_asked() {
    assert_eq!(status(get("/me")).await, 503);
    assert_eq!(status(get("/me").act_as(Identity::new("ada"))).await, 200);
    assert_eq!(status(get("/me").act_as(Claims::new("ada"))).await, 200);
}

#[tokio::test]
async fn rules_roles_and_addresses_still_apply() {
    let ada = || Identity::new("ada");
    assert_eq!(status(get("/report").act_as(ada())).await, 403);
    assert_eq!(status(get("/report").act_as(ada().roles(["auditor"]))).await, 200);
    assert_eq!(status(get("/lab").act_as(ada())).await, 403);
}

#[tokio::test]
async fn a_named_authenticator_is_acted_by_name() {
    let ada = || Identity::new("ada");
    assert_eq!(status(get("/export").act_as_via("partner", ada())).await, 200);
    assert_eq!(status(get("/export").act_as(ada())).await, 401);
    assert_eq!(status(get("/export").act_as_via("other", ada())).await, 401);
}

#[tokio::test]
async fn acting_leaves_nothing_that_a_client_could_send() {
    let (plain, acted) = (get("/me"), get("/me").act_as(Identity::new("ada")));
    assert_eq!((plain.uri(), plain.headers()), (acted.uri(), acted.headers()));
    let (mut head, body) = acted.into_parts();
    head.extensions.clear();
    assert_eq!(status(Request::from_parts(head, body)).await, 503);
}

#[tokio::test]
async fn a_context_is_put_back_after_a_panic_in_another() {
    use futures_util::FutureExt;

    let context = |name| axum_mvc::testing::context(axum_mvc::Identity::new(name));
    let name = || Some(RequestContext::current()?.caller()?.name().to_owned());
    let outer = context("outer").scope(async {
        let inner = context("inner").scope(async { panic!("as {:?}", name()) });
        std::panic::AssertUnwindSafe(inner).catch_unwind().await.unwrap_err();
        name()
    });
    assert_eq!((outer.await.as_deref(), name()), (Some("outer"), None));
}
