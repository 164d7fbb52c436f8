//! Rules that are data.

use std::convert::Infallible;

use axum_mvc::{Access, Rule, UrlRule, UrlRules, prelude::*};
use axum_mvc_tests::Client;

use super::people;

struct Site;

#[controller]
impl Site {
    #[request_mapping("/view/{id}", method = [GET, DELETE])]
    fn view() {}

    #[get_mapping("/view/all")]
    fn all() {}

    #[get_mapping("/files/{*rest}")]
    fn file() {}

    #[get_mapping("/profile")]
    fn profile(#[auth_user] _caller: &Caller) {}

    #[get_mapping("/admin/log")]
    #[secured("log")]
    fn log() {}

    #[get_mapping("/admin/ping")]
    #[permit_all(anonymous)]
    fn ping() {}
}

fn app(rules: &UrlRules, access: Access) -> App {
    App::new().controller(Site).authenticator(people()).url_rules(rules.clone()).unannotated(access)
}

fn serve(access: Access, rows: impl IntoIterator<Item = UrlRule>) -> (Client, UrlRules) {
    let rules = UrlRules::new();
    rules.load(rows).unwrap();
    (Client::new(app(&rules, access)), rules)
}

#[tokio::test]
async fn all_matching_rows_apply_on_top_of_the_annotations() {
    let rows =
        [UrlRule::path("/**", Rule::public()), UrlRule::path("/admin/**", Rule::role("admin"))];
    let (client, _) = serve(Access::UrlRules, rows);
    client.get("/view/1").await.is(200);
    for (caller, status) in [("a|log|admin", 200), ("a|log", 403), ("a||admin", 403)] {
        client.get("/admin/log").bearer(caller).await.is(status);
    }
    client.get("/admin/ping").await.is(401);
    client.get("/admin/ping").bearer("a||admin").await.is(200);
}

#[tokio::test]
async fn a_public_row_lifts_no_annotation() {
    let (client, _) = serve(Access::UrlRules, [UrlRule::path("/**", Rule::public())]);
    client.get("/admin/log").await.is(401);
    client.get("/profile").await.is(401);
}

#[tokio::test]
async fn with_no_row_a_route_that_is_left_to_the_rules_is_a_403() {
    let (client, _) = serve(Access::UrlRules, []);
    client.get("/view/1").await.is(403);
    client.get("/view/1").bearer("a||admin").await.is(403);
    client.get("/admin/log").bearer("a|log").await.is(200);
}

#[tokio::test]
async fn taking_the_caller_as_a_parameter_does_not_stand_in_for_a_row() {
    let (client, rules) = serve(Access::UrlRules, []);
    client.get("/profile").bearer("ada").await.is(403);
    rules.load([UrlRule::mapping("/profile", Rule::authenticated())]).unwrap();
    client.get("/profile").bearer("ada").await.is(200);
}

#[tokio::test]
async fn a_mapping_row_follows_the_handler_and_a_path_row_the_path() {
    let (client, rules) =
        serve(Access::Public, [UrlRule::mapping("/view/{n}", Rule::authenticated())]);
    client.get("/view/1").await.is(401);
    client.get("/view/all").await.is(200);
    rules.load([UrlRule::path("/view/{n}", Rule::authenticated())]).unwrap();
    client.get("/view/all").await.is(401);
}

#[tokio::test]
async fn a_row_for_get_covers_head_and_no_other_method() {
    let row = UrlRule::path("/view/*", Rule::authenticated()).method(Method::GET);
    let (client, _) = serve(Access::Public, [row]);
    for (method, status) in [("GET", 401), ("HEAD", 401), ("DELETE", 200)] {
        client.request(method, "/view/1").await.is(status);
    }
}

#[tokio::test]
async fn an_empty_list_of_requirements_admits_nobody() {
    for rule in [Rule::all([]), Rule::any([])] {
        let (client, _) = serve(Access::Public, [UrlRule::path("/view/*", rule)]);
        client.get("/view/1").bearer("ada").await.is(403);
    }
}

#[tokio::test]
async fn a_bad_row_fails_the_load_and_leaves_the_old_rules() {
    let (client, rules) = serve(Access::Public, [UrlRule::path("/view/*", Rule::authenticated())]);
    for (bad, words) in [
        (UrlRule::path("/veiw/**", Rule::public()), "`/veiw/**` matches no mapping"),
        (UrlRule::mapping("/view/1", Rule::public()), "matches no mapping"),
        (UrlRule::path("/view/*", Rule::public()).method(Method::PUT), "`PUT /view/*`"),
        (UrlRule::path("/view/{id", Rule::public()), "malformed"),
    ] {
        let rows = [UrlRule::path("/files/**", Rule::authenticated()), bad];
        let error = rules.load(rows.clone()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!(rules.check(rows), Err(error));
    }
    rules.check([]).unwrap();
    client.get("/view/1").await.is(401);
    client.get("/files/a").await.is(200);
}

#[tokio::test]
async fn an_encoded_slash_does_not_take_a_catch_all_past_a_row() {
    let (client, _) = serve(Access::Public, [UrlRule::path("/files/hr/**", Rule::role("hr"))]);
    for path in ["/files/hr/pay", "/files/hr%2Fpay", "/files/%68r%2fpay"] {
        client.get(path).await.is(401);
        client.get(path).bearer("a||hr").await.is(200);
    }
    let (client, _) = serve(Access::UrlRules, [UrlRule::path("/files/*", Rule::public())]);
    client.get("/files/menu").await.is(200);
    client.get("/files/hr%2Fpay").await.is(403);
}

#[tokio::test]
async fn a_dot_in_a_row_matches_any_character() {
    for pattern in ["/files/{name:.*}", "/files/{name:a.b}", "/files/a{rest:.+}", "/files/a?b"] {
        let (client, _) = serve(Access::Public, [UrlRule::path(pattern, Rule::role("hr"))]);
        for escape in ["-", "%0A", "%0D", "%00", "%7F", "%C2%85", "%E2%80%A8", "%2F"] {
            let path = format!("/files/a{escape}b");
            assert_eq!(client.get(&path).await.status, 401, "{path} under {pattern}");
            client.get(&path).bearer("a||hr").await.is(200);
        }
    }
}

#[tokio::test]
async fn rows_guard_the_fallback() {
    let rules = UrlRules::new();
    rules.load([UrlRule::path("/private/**", Rule::authenticated())]).unwrap();
    let files =
        tower::service_fn(|_: axum::extract::Request| async { Ok::<_, Infallible>("file") });
    let client = Client::new(app(&rules, Access::Public).fallback(files, Access::Public));
    client.get("/logo.png").await.is(200);
    client.get("/private/a").bearer("ada").await.is(200);
    for path in ["/private/a", "/%70rivate/a"] {
        client.get(path).await.is(401);
    }
    for path in ["//private/a", "/x/../private/a", "/./private/a", "/private%2Fa", "/private%5Ca"] {
        client.get(path).await.is(404);
    }
}

#[tokio::test]
async fn a_request_sees_the_old_rows_or_the_new_and_never_a_mix() {
    let rows = |first, second| {
        [first, second].map(|name: &'static str| UrlRule::path("/view/*", Rule::permission(name)))
    };
    let (client, rules) = serve(Access::Public, rows("held", "a"));
    let swapping = std::thread::spawn(move || {
        for _ in 0..500 {
            rules.load(rows("b", "held")).unwrap();
            rules.load(rows("held", "a")).unwrap();
        }
    });
    for _ in 0..300 {
        client.get("/view/1").bearer("ada|held").await.is(403);
    }
    swapping.join().unwrap();
}

struct Closed;

impl Interceptor for Closed {
    async fn pre_handle(&self, _: &mut Exchange) -> Result<Flow, Exception> {
        Err(Problem::new(StatusCode::FORBIDDEN).into())
    }
}

#[tokio::test]
async fn no_escape_takes_a_path_past_an_interceptors_scope() {
    for (scope, path) in [
        (Closed.scoped().include("/files/{name:.*}"), "/files/a%0Ab"),
        (Closed.scoped().include("/files/hr/**"), "/files/hr%2Fpay"),
        (Closed.scoped().exclude("/files/*"), "/files/hr%2fpay"),
    ] {
        let client = Client::new(app(&UrlRules::new(), Access::Public).interceptor(scope));
        assert_eq!(client.get(path).await.status, 403, "{path}");
    }
}
