//! Views and their templates.

use std::fs;

use axum_mvc::{View, Views, prelude::*};
use axum_mvc_tests::{Client, build_error};

use super::support::nested;

#[get_mapping("/show/{*name}")]
fn show(#[path_variable] name: &str, #[request_param(default)] text: String) -> View {
    View::new(name[1..].to_owned()).with("text", text)
}

#[post_mapping("/form")]
fn form(#[request_param] age: Result<u8, BindErrors>) -> Response {
    match age {
        Ok(_) => LocalRedirect::to("/").into_response(),
        Err(errors) => (StatusCode::UNPROCESSABLE_ENTITY, View::new("form").with("form", errors))
            .into_response(),
    }
}

fn app(views: Views) -> App {
    App::new().routes(routes![show]).views(views)
}

#[tokio::test]
async fn values_are_escaped_whatever_the_templates_name() {
    let client = Client::new(app(Views::new()
        .template("a.html", "{{ text }}")
        .template("b.txt", "{{ text }}")));
    for name in ["a", "a.html", "b.txt"] {
        let reply = client.get(&format!("/show/{name}?text=%3Cscript%3E%22%26")).await;
        assert_eq!(
            (reply.ok(), reply.header("content-type")),
            ("&lt;script&gt;&quot;&amp;", "text/html; charset=utf-8")
        );
    }
}

#[tokio::test]
async fn templates_come_from_a_folder_and_may_extend_each_other() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("staff")).unwrap();
    for (name, source) in [
        ("base.html", "{{ prefix | length }}<main>{% block main %}{% endblock %}</main>"),
        (
            "staff/list.html",
            r#"{% extends "base.html" %}{% block main %}{{ text | shout }}{% endblock %}"#,
        ),
        (".draft.html", "{% broken"),
    ] {
        fs::write(folder.path().join(name), source).unwrap();
    }
    let views = Views::new()
        .folder(folder.path())
        .configure(|environment| environment.add_filter("shout", |text: &str| text.to_uppercase()));
    assert_eq!(
        nested(app(views)).get("/shop/show/staff/list?text=hi").await.ok(),
        "5<main>HI</main>"
    );
    fs::write(folder.path().join("logo.png"), [0xff]).unwrap();
    assert!(build_error(app(Views::new().folder(folder.path()))).contains("logo.png"));
    assert!(
        build_error(app(Views::new().folder(folder.path().join("none"))))
            .contains("cannot be read")
    );
}

#[tokio::test]
async fn a_form_comes_back_with_its_errors_and_what_was_typed() {
    let views = Views::new().template("form", "{{ form.values.age }} {{ form.errors.age }}");
    let reply =
        Client::new(app(views).routes(routes![form])).post("/form").form("age=%3Cold").await;
    assert!(reply.is(422).text().starts_with("&lt;old must be a whole number"), "{reply:?}");
}

#[test]
fn what_can_be_known_of_a_template_is_a_build_error() {
    for (source, fault) in [
        ("line\n{% if %}", "malformed: syntax error"),
        (r#"{% extends "base.html" %}"#, "`page` uses `base.html`"),
        ("{%- include 'row.html' -%}", "`page` uses `row.html`"),
        (r#"{% from "forms.html" import field %}"#, "`page` uses `forms.html`"),
        ("{{ text | trim | uper }}", "`page` uses the filter `uper`"),
        ("{% if '%}' ~ text|lenght %}{% endif %}", "`page` uses the filter `lenght`"),
    ] {
        let error = build_error(app(Views::new().template("page", source)));
        assert!(error.contains(fault) && error.contains("views.rs:"), "{error}");
    }
    assert!(
        build_error(app(Views::new()).routes(routes![form]))
            .contains("`form` shows the view `form`, which is unknown")
    );
    assert!(build_error(App::new().routes(routes![form])).contains("App::views"));
}

#[tokio::test]
async fn what_only_looks_like_a_mistake_builds() {
    let source = r#"a | b's {# {% include "x" %} {{ a | b }} #}{% raw %}{{ a | b }}{% endraw %} {{ "a | b" }} {{ {"a": {"b": 1}} | length }} | c
        {%- include "x" ignore missing %}"#;
    let guarded = "{% if 'fancy' is filter %}{{ text | fancy }}{% endif %}";
    let client =
        Client::new(app(Views::new().template("page", source).template("guarded", guarded)));
    assert_eq!(client.get("/show/page").await.ok(), "a | b's {{ a | b }} a | b 1 | c");
}

#[tokio::test]
async fn only_a_whole_tag_ends_a_raw_block() {
    for almost in ["{% endraw", "{% endrawn %}", "{%\u{a0}endraw %}", "{% endraw\u{b}%}"] {
        let text = format!("{almost} {{{{ a | b }}}}");
        let source = format!("{{% raw %}}{text}{{%- endraw -%}}");
        let client = Client::new(app(Views::new().template("page", &source)));
        assert_eq!(client.get("/show/page").await.ok(), text);
    }
}

struct ErrorPage;

#[controller_advice]
impl ErrorPage {
    #[exception_handler]
    fn any(problem: &Problem) -> View {
        View::new("error").with("problem", problem)
    }
}

#[tokio::test]
async fn a_view_that_fails_to_render_goes_to_the_exception_handlers() {
    let views = Views::new().template("broken", "secret {{ text() }}");
    let client = Client::new(
        app(views.clone().template("error", "Error {{ problem.status }}")).advice(ErrorPage),
    );
    for (uri, status) in [("/show/broken", 500), ("/show/unknown", 500), ("/nowhere", 404)] {
        assert_eq!(client.get(uri).await.is(status).text(), format!("Error {status}"));
    }
    let client =
        Client::new(app(views.template("error", "{{ problem.status() }}")).advice(ErrorPage));
    client.get("/show/broken").await.refused(500, "Internal Server Error");
}

#[test]
fn a_folder_that_is_missing_is_the_one_mistake() {
    #[get_mapping("/")]
    fn index() -> View {
        View::new("index")
    }

    let error =
        build_error(App::new().routes(routes![index]).views(Views::new().folder("nowhere")));
    assert!(error.contains("nowhere cannot be read") && !error.contains("unknown"), "{error}");
}
