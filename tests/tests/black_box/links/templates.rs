use axum_mvc::{
    View, Views, link_to,
    minijinja::{Value, value::Kwargs},
    prelude::*,
    testing::Reply,
};
use axum_mvc_tests::build_error;

use super::{client, nested};

struct Employees;

#[controller("/employees")]
impl Employees {
    #[get_mapping("/{id}")]
    fn show(#[path_variable] id: String, #[request_param] tab: Option<String>) -> String {
        format!("{id} {tab:?}")
    }

    #[get_mapping(name = "staff")]
    fn list() {}
}

#[get_mapping("/")]
fn page(#[request_param] id: Option<String>) -> View {
    let links = id.iter().map(|id| link_to!(Employees::show(id)));
    View::new("page")
        .with("id", &id)
        .with("links", links.collect::<Vec<_>>())
        .with("prefix", "mine")
}

mod other {
    #[axum_mvc::get_mapping("/other")]
    pub fn page() {}
}

fn views(source: &str) -> Views {
    Views::new().template("page.html", source)
}

fn app(source: &str) -> App {
    App::new().controller(Employees).routes(routes![page]).views(views(source))
}

async fn shown(source: &str, query: &str) -> Reply {
    nested("/hr", app(source)).get(format!("/hr{query}")).await
}

#[tokio::test]
async fn url_for_takes_a_handler_or_a_mapping_s_name_and_adds_the_prefix() {
    for (call, expected) in [
        (r#"url_for("Employees::show", id=7)"#, "/hr/employees/7"),
        (r#"url_for("Employees::show", id="a/b", tab="<'>")"#, "/hr/employees/a%2Fb?tab=%3C%27%3E"),
        (r#"url_for("Employees::show", id=7, tab=none, other=missing)"#, "/hr/employees/7"),
        (r#"url_for('Employees::show', **{"id": 8})"#, "/hr/employees/8"),
        (r#"url_for("Employees::" ~ "list")"#, "/hr/employees"),
        (r#"url_for("staff", page=2)"#, "/hr/employees?page=2"),
        (r#"url_for("page")"#, "/hr"),
    ] {
        assert_eq!(
            shown(&format!("{{{{ {call} }}}}"), "").await.assert_status(200).text(),
            expected
        );
    }
    let reply = shown(r#"{{ url_for("staff", ids=[1, 2]) }}"#, "").await;
    assert!(reply.text().ends_with("employees?ids=1&amp;ids=2"), "{reply:?}");
}

#[tokio::test]
async fn a_list_comes_back_with_the_same_items_or_fails_the_page() {
    #[get_mapping("/words/{path}")]
    fn words(
        #[path_variable(split = "-")] path: Vec<String>,
        #[request_param(split = ",")] query: Vec<String>,
    ) -> String {
        format!("{path:?} {query:?}")
    }

    #[get_mapping("/numbers/{path}")]
    fn numbers(#[path_variable] _path: Vec<u8>) {}

    let client = |call: &str| {
        client(app(&format!("{{{{ url_for({call}) | safe }}}}")).routes(routes![words, numbers]))
    };
    let sound = client(r#""words", path=["a", "b,c"], query=["d,e", "f"]"#);
    let link = sound.get("/").await;
    assert_eq!(sound.get(link.text()).await.text(), r#"["a", "b,c"] ["d,e", "f"]"#);
    assert_eq!(client(r#""numbers", path=[1, 2]"#).get("/").await.text(), "/numbers/1%2C2");
    for call in [r#""words", path=["a-b"]"#, r#""numbers", path=["1,2", 3]"#] {
        let reply = client(call).get("/").await;
        assert!(reply.assert_status(500).cause().unwrap().contains("`path` would not reach"));
    }
}

#[tokio::test]
async fn an_imported_macro_has_url_for() {
    let views = views(r#"{% from "parts.html" import link %}{{ link(7) }}"#).template(
        "parts.html",
        r#"{% macro link(id) %}{{ url_for("Employees::show", id=id) }}{% endmacro %}"#,
    );
    let client = nested("/hr", app("").views(views));
    assert_eq!(client.get("/hr").await.text(), "/hr/employees/7");
}

#[tokio::test]
async fn a_link_in_a_view_gets_the_prefix() {
    let reply = shown("{{ links[0] }}", "?id=7").await;
    assert_eq!(reply.text().replace("&#x2f;", "/"), "/hr/employees/7");
    assert_eq!(reply.model()["links"][0], "/hr/employees/7");
}

#[tokio::test]
async fn a_prefix_that_the_client_chose_stays_text() {
    let client = nested("/{tenant}", app(r#"<a href='{{ url_for("staff") }}'>"#));
    assert_eq!(client.get("/a'b\"").await.text(), "<a href='/a%27b%22/employees'>");
    assert_eq!(client.get("/\\example.com").await.text(), "<a href='/%5Cexample.com/employees'>");
}

#[tokio::test]
async fn a_broken_link_fails_the_page_and_the_cause_names_the_parameter() {
    let call = r#"{{ url_for("Employees::show", id=id) }}"#;
    for (source, query, cause) in [
        (call, "?id=..", "`id` would make a segment"),
        (call, "", "`id` has no value"),
        ("{{ links[0] }}", "?id=..", "`id` would make a segment"),
        ("{% for link in links %}{{ link }}{% endfor %}", "?id=..", "`id` would make a segment"),
        ("{{ url_for(id) }}", "?id=nothing", "`nothing`, which no route is named"),
    ] {
        let reply = shown(source, query).await;
        assert!(reply.assert_status(500).cause().unwrap().contains(cause), "{reply:?}");
    }
}

#[test]
fn a_literal_call_that_cannot_work_stops_the_build() {
    for (source, words) in [
        (
            r#"{{ url_for("Employees::shw", id=7) }}"#,
            "the template `page.html` links to `Employees::shw`, which no route is named; there is `Employees::list`, `Employees::show`",
        ),
        ("{% if x %}{% set a = f(url_for ( 'nope' )) %}{% endif %}", "links to `nope`, which no"),
        (r#"{{ url_for("Employees::show", tab=f(id=1)) }}"#, "whose path needs `id`; add `id=…`"),
    ] {
        let error = build_error(app(source));
        assert!(error.contains(words) && error.contains("templates.rs:"), "{error}");
    }
    let twice = app(r#"{{ url_for("page") }}"#).routes(routes![other::page]);
    assert!(build_error(twice).contains("which several handlers are named"));
}

#[test]
fn what_is_no_call_of_it_is_not_checked() {
    let source = r#"url_for("a") {# {{ url_for("b") }} #} {% raw %}{{ url_for("c") }}{% endraw %}
        {{ 'url_for("d")' }} {{ site.url_for("e") }} {{ my_url_for("f") }}"#;
    app(source).routes(routes![other::page]).build().map(drop).unwrap();
}

fn own_function() -> Value {
    Value::from_function(|name: &str, _: Kwargs| format!("own {name}"))
}

#[tokio::test]
async fn a_url_for_of_the_user_s_wins_and_is_not_checked() {
    struct Model;

    #[controller_advice]
    impl Model {
        #[model_attribute]
        fn url_for() -> Value {
            own_function()
        }
    }

    struct Adds;

    impl Interceptor for Adds {
        async fn post_handle(
            &self,
            _: &mut Exchange,
            response: &mut Response,
        ) -> Result<(), Exception> {
            View::of(response).unwrap().insert("url_for", own_function());
            Ok(())
        }
    }

    #[get_mapping("/")]
    fn with_value() -> View {
        View::new("page").with("url_for", own_function())
    }

    let call = r#"{{ url_for("static") }}"#;
    let global =
        views(call).configure(|environment| environment.add_global("url_for", own_function()));
    for app in [
        app("").views(global),
        app(&format!("{{% macro url_for(name) %}}own {{{{ name }}}}{{% endmacro %}}{call}")),
        app(call).advice(Model),
        app(call).interceptor(Adds),
        App::new().routes(routes![with_value]).views(views(call)),
    ] {
        assert_eq!(client(app).get("/").await.text(), "own static");
    }
    assert!(build_error(app(r#"{{ url_for("A::b") }}"#).interceptor(Adds)).contains("`A::b`"));
}
