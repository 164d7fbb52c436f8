//! No template hides a mistake that follows it, and one that renders has none of its own.

use axum_mvc::{Messages, Views, minijinja::Environment, prelude::*};

const MISTAKES: &str =
    "{{ 1|absent }}{% include 'absent' %}{{ url_for('A::absent') }}{{ t('absent') }}";

#[get_mapping("/{id}")]
fn show() {}

pub fn check(text: &str) {
    // MiniJinja works out `'a' * 999999999` as it compiles.
    if !text.contains("{{") && !text.contains("{%") || text.replace("**", "").contains('*') {
        return;
    }
    let (source, mut plain) = (format!("{text}\n{MISTAKES}"), Environment::new());
    if plain.add_template("alone", text).is_err() || plain.add_template("both", &source).is_err() {
        return;
    }
    let app = App::new().routes(routes![show]).views(Views::new().template("page", &source));
    let error = app.messages(Messages::new("en").add("en", "a = b")).build().unwrap_err();
    let has = |words: &[&str]| words.iter().any(|word| text.contains(word));

    // A template may test for a filter, or have a `t` or a `url_for` of its own.
    let may_define = has(&["{%"]) && has(&["url_for", "macro", "set", "import"]);
    if !may_define && !has(&["is filter", "absent"]) {
        assert_eq!(error.faults().filter(|fault| fault.contains("absent`")).count(), 4, "{error}");
    }
    // Only a template that runs every tag proves itself by rendering, and it must stay small.
    let may_skip = has(&["if", "for", "and", "or", "macro", "call", "block", "range", "<", ">"])
        || has(&["==", "!=", " in", "indent", "batch", "slice", "format", "center"]);
    if !may_skip && plain.render_str(text, ()).is_ok() {
        assert!(error.faults().all(|fault| fault.contains("absent`")), "{error}");
    }
}
