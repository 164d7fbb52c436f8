//! Which interceptors run, and in what order.

use axum_mvc::{Access, View, Views, prelude::*};
use axum_mvc_tests::{Client, build_error};

use super::support::{Journal, by_name};

struct Api(Journal);

#[controller]
impl Api {
    #[request_mapping("/v1/api/words", "/v1/api/dictionary/{word}", "/v1/site", method = [GET, POST])]
    fn words(&self, #[request_param(default)] count: u8) -> Result<View, Problem> {
        self.0.note("handler");
        match count {
            1 => Err(Problem::new(StatusCode::GONE)),
            _ => Ok(View::new("words").with("count", count)),
        }
    }

    #[exception_handler]
    fn any(&self, problem: &Problem) -> Problem {
        self.0.note("resolver");
        problem.clone()
    }
}

fn api(journal: &Journal) -> App {
    let noted = journal.clone();
    let views = Views::new()
        .template("words", "{{ note() }}{% if count == 2 %}{{ count() }}{% endif %}")
        .configure(|environment| environment.add_function("note", move || noted.note("render")));
    App::new().controller(Api(journal.clone())).views(views)
}

#[tokio::test]
async fn scopes_and_order() {
    let journal = Journal::default();
    let scoped =
        |name| journal.probe(name).scoped().include("/*/api/**").exclude("/**/dictionary/**");
    let client = Client::new(
        api(&journal)
            .interceptor(scoped("B"))
            .interceptor(scoped("C"))
            .interceptor(scoped("A").order(-1)),
    );
    let (pre, post) = ("pre A, pre B, pre C", "post C, post B, post A");
    let after = |end| format!("after C {end}, after B {end}, after A {end}");
    for (query, order, status, calls) in [
        ("", "", 200, format!("{pre}, handler, {post}, render, {}", after("200"))),
        ("", "B.pre answers", 202, "pre A, pre B, after A 202".into()),
        ("", "B.pre fails", 409, "pre A, pre B, resolver, after A 409!".into()),
        ("", "B.pre panics", 500, "pre A, pre B, resolver, after A 500!".into()),
        ("count=1", "", 410, format!("{pre}, handler, resolver, {}", after("410!"))),
        ("count=x", "", 400, format!("{pre}, resolver, {}", after("400!"))),
        (
            "",
            "B.post fails",
            409,
            format!("{pre}, handler, post C, post B, resolver, {}", after("409!")),
        ),
        (
            "",
            "B.post panics",
            500,
            format!("{pre}, handler, post C, post B, resolver, {}", after("500!")),
        ),
        (
            "count=2",
            "",
            500,
            format!("{pre}, handler, {post}, render, resolver, {}", after("500!")),
        ),
        ("", "B.after panics", 200, format!("{pre}, handler, {post}, render, {}", after("200"))),
    ] {
        client.get(&format!("/v1/api/words?{query}")).header("x-do", order).await.is(status);
        assert_eq!(journal.take(), calls, "{query} {order}");
    }
    for outside in ["/v1/api/dictionary/cat", "/v1/site"] {
        client.get(outside).await.is(200);
        assert_eq!(journal.take(), "handler, render");
    }
    client.get("/v1/api/nothing").await.is(404);
    client.request("PUT", "/v1/api/words").await.is(405);
    assert_eq!(journal.take(), "");
    client.request("OPTIONS", "/v1/api/words").await.is(200);
    assert_eq!(journal.take(), format!("{pre}, {post}, {}", after("200")));
}

#[tokio::test]
async fn a_scope_is_relative_to_the_app_and_sees_decoded_segments() {
    let journal = Journal::default();
    let scoped = journal.probe("A").scoped().include("/v1/api/dictionary/cat");
    let client = super::support::nested(api(&journal).interceptor(scoped));
    for (word, runs) in [("cat", true), ("%63at", true), ("dog", false), ("cat%2F", false)] {
        client.get(&format!("/shop/v1/api/dictionary/{word}")).await.is(200);
        assert_eq!(journal.take().contains("pre A"), runs, "{word}");
    }
}

#[tokio::test]
async fn a_scope_can_name_methods() {
    let journal = Journal::default();
    let only = |name, method| journal.probe(name).scoped().method(method);
    let app = api(&journal)
        .interceptor(only("get", Method::GET))
        .interceptor(only("head", Method::HEAD))
        .interceptor(only("post", Method::POST));
    let client = Client::new(app);
    for (method, calls) in [
        ("GET", "pre get, handler"),
        ("HEAD", "pre get, pre head, handler"),
        ("POST", "pre post, handler"),
    ] {
        client.request(method, "/v1/site").await.is(200);
        assert!(journal.take().starts_with(calls), "{method}");
    }
}

struct Vault(Journal);

#[controller("/vault")]
#[secured(role = "keeper")]
#[intercept(self.0.probe("controller"))]
impl Vault {
    #[get_mapping]
    #[intercept(self.0.probe("handler"))]
    #[intercept(self.0.probe("first").scoped().order(-5))]
    fn open() {}

    #[get_mapping("/door")]
    fn door() {}
}

#[tokio::test]
async fn the_apps_interceptors_run_before_the_controllers_and_the_handlers() {
    let journal = Journal::default();
    let app = App::new().controller(Vault(journal.clone())).authenticator(by_name());
    let client = Client::new(
        app.interceptor(journal.probe("app"))
            .interceptor(journal.probe("early").scoped().order(99).early()),
    );
    client.get("/vault").bearer("keeper").await.is(200);
    assert!(
        journal.take().starts_with(
            "pre early, pre first, pre app, pre controller, pre handler, post handler"
        )
    );
    client.get("/vault/door").bearer("keeper").await.is(200);
    assert!(journal.take().starts_with("pre early, pre app, pre controller, post controller"));
}

#[tokio::test]
async fn interceptor_sees_405() {
    let journal = Journal::default();
    let app = App::new().controller(Vault(journal.clone())).authenticator(by_name());
    let client = Client::new(
        app.interceptor(journal.probe("ordinary"))
            .interceptor(journal.probe("early").scoped().early()),
    );
    for (call, status) in [
        (client.get("/nowhere"), 404),
        (client.post("/vault"), 405),
        (client.get("/vault"), 401),
        (client.get("/vault").bearer("visitor"), 403),
    ] {
        call.await.is(status);
        assert_eq!(journal.take(), format!("pre early, after early {status}!"));
    }
    client.get("/nowhere").header("x-do", "early.pre answers").await.is(202);
    assert_eq!(journal.take(), "pre early");
}

#[test]
fn a_scope_that_is_malformed_or_matches_nothing_is_a_build_error() {
    let journal = Journal::default();
    let with = |pattern| api(&journal).interceptor(journal.probe("A").scoped().include(pattern));
    let error = build_error(with("/v2/**"));
    assert!(
        error.contains("order.rs:")
            && error.contains("`/v2/**`")
            && error.contains("matches no mapping"),
        "{error}"
    );
    assert!(build_error(with("/{open")).contains("malformed"));
    // Only early interceptors run before a fallback, so it cannot excuse the scope of another.
    let files = axum::routing::get(|| async {});
    assert!(
        build_error(with("/v2/**").fallback(files, Access::Public)).contains("matches no mapping")
    );
}
