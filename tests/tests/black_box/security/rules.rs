//! `#[secured]`, `#[permit_all]`, roles and named authenticators.

use axum_mvc::{Access, Roles, prelude::*};
use axum_mvc_tests::Client;
use serde_json::Value;

use super::{partners, people};

enum Permission {
    Read,
}

impl AsRef<str> for Permission {
    fn as_ref(&self) -> &str {
        "read"
    }
}

const ADMIN: &str = "admin";

struct Grammar;

#[controller]
impl Grammar {
    #[get_mapping("/caller")]
    #[secured]
    fn caller() {}

    #[secured("read")]
    #[get_mapping("/bare")]
    fn bare() {}

    #[get_mapping("/named")]
    #[secured(permission = "read")]
    fn named() {}

    #[get_mapping("/constant")]
    #[secured(Permission::Read)]
    fn constant() {}

    #[get_mapping("/role")]
    #[secured(role = ADMIN)]
    fn role() {}

    #[get_mapping("/viewer")]
    #[secured(role = "viewer")]
    fn viewer() {}

    #[get_mapping("/nested")]
    #[secured(any(role = "admin", all("read", "write")))]
    fn nested() {}

    #[get_mapping("/twice")]
    #[secured("read")]
    #[secured("write")]
    fn twice() {}

    #[get_mapping("/partner")]
    #[secured("export", via = "partner")]
    fn partner() {}

    #[get_mapping("/either")]
    #[secured(any(via = "partner", role = "admin"))]
    fn either() {}

    #[get_mapping("/branch")]
    #[secured(any(all(via = "partner", "write"), "read"))]
    fn branch() {}

    #[post_mapping("/notes")]
    #[secured("write")]
    fn create(#[request_body] note: Value) -> Value {
        note
    }

    #[get_mapping("/open")]
    #[permit_all]
    fn open() {}

    #[get_mapping("/shortcut")]
    #[permit_all]
    fn shortcut() -> Forward {
        Forward::to("/role")
    }
}

fn app() -> App {
    App::new()
        .controller(Grammar)
        .authenticator(people())
        .named_authenticator("partner", partners())
}

async fn check(client: &Client, path: &str, allowed: &[&str], denied: &[&str]) {
    client.get(path).await.is(401);
    for caller in allowed {
        assert_eq!(client.get(path).bearer(caller).await.status, 200, "{caller} at {path}");
    }
    for caller in denied {
        assert_eq!(client.get(path).bearer(caller).await.status, 403, "{caller} at {path}");
    }
}

#[tokio::test]
async fn secured_alone_takes_any_caller() {
    check(&Client::new(app()), "/caller", &["ada"], &[]).await;
}

#[tokio::test]
async fn a_permission_has_three_spellings() {
    for path in ["/bare", "/named", "/constant"] {
        let denied = ["ada", "ada|READ", "ada|reader", "ada||read"];
        check(&Client::new(app()), path, &["ada|read"], &denied).await;
    }
}

#[tokio::test]
async fn a_permission_is_no_role() {
    check(&Client::new(app()), "/role", &["ada||admin"], &["ada|admin", "admin"]).await;
}

#[tokio::test]
async fn any_and_all_nest() {
    let (allowed, denied) = (["ada||admin", "ada|read,write"], ["ada|read", "ada|write"]);
    check(&Client::new(app()), "/nested", &allowed, &denied).await;
}

#[tokio::test]
async fn two_attributes_both_apply() {
    check(&Client::new(app()), "/twice", &["ada|read,write"], &["ada|read", "ada|write"]).await;
}

#[tokio::test]
async fn a_role_brings_its_lower_roles_and_their_permissions() {
    let roles = Roles::new()
        .grant("viewer", ["read"])
        .grant("editor", ["write"])
        .inherit("editor", ["viewer"])
        .inherit("admin", ["editor", "viewer"]);
    let client = Client::new(app().roles(roles));
    check(&client, "/viewer", &["a||viewer", "a||editor", "a||admin"], &["a|read"]).await;
    check(&client, "/twice", &["a||admin", "a||editor", "a|write|viewer"], &["a||viewer"]).await;
    check(&client, "/role", &["a||admin"], &["a||editor"]).await;
}

#[tokio::test]
async fn a_named_authenticator_serves_only_the_branch_that_names_it() {
    let client = Client::new(app());
    for (path, key, status) in [
        ("/partner", "payroll-key", 200),
        ("/partner", "canteen-key", 403),
        ("/either", "canteen-key", 200),
        ("/branch", "payroll-key", 403),
        ("/bare", "payroll-key", 401),
        ("/caller", "payroll-key", 401),
    ] {
        let reply = client.get(path).header("x-api-key", key).await;
        assert_eq!(reply.status, status, "{key} at {path}");
    }
    client.get("/partner").bearer("ada|export").await.is(401);
    check(&client, "/either", &["ada||admin"], &["ada"]).await;
}

#[tokio::test]
async fn a_missing_permission_is_reported_before_an_invalid_body() {
    let client = Client::new(app());
    let post = |caller| client.post("/notes").bearer(caller).typed("application/json", "{");
    let reply = post("ada").await;
    assert_eq!(reply.is(403).header("www-authenticate"), r#"Bearer error="insufficient_scope""#);
    post("ada|write").await.is(400);
}

#[tokio::test]
async fn a_wrong_method_on_an_open_path_is_a_405() {
    Client::new(app()).post("/open").await.is(405);
}

#[tokio::test]
async fn head_is_under_the_rules_of_get() {
    let client = Client::new(app());
    client.request("HEAD", "/bare").await.is(401);
    client.request("HEAD", "/bare").bearer("ada").await.is(403);
    client.request("HEAD", "/bare").bearer("ada|read").await.is(200);
}

#[tokio::test]
async fn a_forward_is_checked_again() {
    check(&Client::new(app()), "/shortcut", &["ada||admin"], &["ada"]).await;
}

struct Reports;

#[secured("read")]
#[controller("/reports")]
#[ip_restricted("192.0.2.0/24")]
impl Reports {
    #[get_mapping("/draft")]
    #[secured("write")]
    fn draft() {}

    #[get_mapping("/cover")]
    #[permit_all]
    fn cover() {}
}

#[tokio::test]
async fn a_controllers_rule_and_a_handlers_both_apply() {
    let client = Client::new(app().controller(Reports));
    for (caller, status) in [("a|read,write", 200), ("a|read", 403), ("a|write", 403)] {
        client.get("/reports/draft").peer("192.0.2.1").bearer(caller).await.is(status);
    }
}

#[tokio::test]
async fn permit_all_lifts_the_controllers_secured_and_nothing_else() {
    let client = Client::new(app().controller(Reports));
    client.get("/reports/cover").peer("192.0.2.1").await.is(200);
    client.get("/reports/cover").peer("203.0.113.1").await.refused(403, "address");
}

#[get_mapping("/unannotated")]
fn unannotated() {}

#[tokio::test]
async fn a_default_covers_only_the_routes_that_have_no_rule() {
    let with = |access| Client::new(app().routes(routes![unannotated]).unannotated(access));
    with(Access::Public).get("/unannotated").await.is(200);
    with(Access::Public).get("/caller").await.is(401);
    check(&with(Access::Authenticated), "/unannotated", &["ada"], &[]).await;
    with(Access::Authenticated).get("/open").await.is(200);
}
