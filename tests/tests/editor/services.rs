//! Each case edits `app.rs` in one place, and puts the cursor at `$0`.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use regex::Regex;
use serde_json::{Value, json};

use crate::{app::app, language_server::LanguageServer};

const APP: &str = include_str!("app.rs");

fn server() -> MutexGuard<'static, LanguageServer> {
    static SERVER: LazyLock<Mutex<LanguageServer>> =
        LazyLock::new(|| Mutex::new(LanguageServer::start()));
    SERVER.lock().unwrap_or_else(PoisonError::into_inner)
}

fn edited(text: &str, old: &str, new: &str) -> String {
    assert_eq!(text.matches(old).count(), 1, "{old}");
    text.replace(old, new)
}

fn pointing_at(text: &str, marked: &str) -> String {
    edited(text, &marked.replace("$0", ""), marked)
}

/// The application, and the same with unfinished code in and around its handlers.
fn whole_and_half_typed() -> [String; 2] {
    let edits = [
        (
            r#"#[pre_filter(words, |word| word.len() < self.owner.len())]"#,
            "#[pre_filter(words, |)]",
        ),
        (r#", message = "not yours""#, " && self., mess"),
        (r#"produces = "text/plain""#, "produces = , con"),
        ("id: u64) -> String {", "id: u64, #[], #[req]) -> String { let x = self.;"),
        (
            "    async fn may_read",
            "    #[post_mapping] async fn new(&self)\n    #[inline] async fn may_read",
        ),
        ("(visitor == principal.name())", "(visitor == principal.)"),
    ];
    [APP.to_owned(), edits.iter().fold(APP.to_owned(), |text, (old, new)| edited(&text, old, new))]
}

fn completions(marked: &str) -> Vec<String> {
    let answer = server().ask("completion", marked, json!({}));
    let items = answer["items"].as_array().into_iter().flatten();
    items.map(|item| item["filterText"].as_str().unwrap().to_owned()).collect()
}

/// Each row replaces a text, and lists words that must be offered.
fn assert_offers(rows: &[(&str, &str, &str)]) {
    let failures = rows.iter().filter_map(|(old, new, wanted)| {
        let offered = completions(&edited(APP, old, new));
        let has_all = wanted.split(' ').all(|word| offered.iter().any(|own| own == word));
        let has_hidden = offered.iter().any(|own| own.starts_with("__"));
        (!has_all || has_hidden).then(|| format!("{new} should offer {wanted}: {offered:?}\n"))
    });
    let failures: String = failures.collect();
    assert!(failures.is_empty(), "{failures}");
}

fn hover(marked: &str) -> String {
    let answer = server().ask("hover", marked, json!({}));
    answer["contents"]["value"].as_str().unwrap_or_default().to_owned()
}

fn renamed(marked: &str, name: &str) -> String {
    let answer = server().ask("rename", marked, json!({ "newName": name }));
    let [file] = &**answer["documentChanges"].as_array().unwrap() else { panic!("{answer}") };
    let mut text = marked.replace("$0", "");
    let offset = |place: &Value| {
        let [line, column] = ["line", "character"].map(|key| place[key].as_u64().unwrap() as usize);
        text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
    };
    let edits = file["edits"].as_array().unwrap().iter().map(|edit| {
        (offset(&edit["range"]["start"]), offset(&edit["range"]["end"]), edit["newText"].as_str())
    });
    let mut edits: Vec<_> = edits.collect();
    edits.sort_unstable();
    for (start, end, new) in edits.into_iter().rev() {
        text.replace_range(start..end, new.unwrap());
    }
    text
}

#[test]
fn correct_code_has_no_errors_and_a_mistake_has_its_message() {
    let _ = app().build().unwrap();
    assert_eq!(server().errors(APP), [""; 0]);
    let errors = server().errors(&edited(APP, "\"/{id}\"", "\"/{number}\""));
    assert!(matches!(&*errors, [only] if only.contains("has no variable `id`")), "{errors:?}");
}

#[test]
fn access_expressions_complete() {
    let condition = r#"self.may_read(id, principal.name()).await, message = "not yours""#;
    let (members, caller) = ("owner may_read", "name has_role has_permission");
    assert_offers(&[
        (condition, "self.$0", members),
        (condition, "self.ma$0", members),
        (condition, "id > 1 && self.$0, message = \"no\"", members),
        (condition, "self.may_read(id, self.$0)", members),
        (condition, "principal.$0", caller),
        (condition, "principal.has$0 ||", caller),
        (condition, "$0", "self principal id"),
        (condition, "id.$0", "pow"),
        (condition, "true, $0", "message"),
        ("word.len() < self.owner.len()", "self.$0", members),
        ("word.len() < self.owner.len()", "word.$0", "as_str"),
        ("found.starts_with(principal.name())", "found.$0", "as_str"),
        ("found.starts_with(principal.name())", "principal.$0", caller),
        ("|name| name == principal.name()", "|name| name.$0", "as_str"),
        ("visitor == principal.name()", "visitor == principal.$0", caller),
        ("self.owner == principal.name()", "self.$0", members),
        ("self.owner == principal.name()", "principal.$0", caller),
        ("#[meta(self.owner.clone())]", "#[meta(self.$0)]", members),
    ]);
}

#[test]
fn a_parameters_attribute_completes() {
    let (id, all) = ("#[path_variable] id: u64", "path_variable request_param auth_user valid");
    assert_offers(&[
        (id, "#[$0] id: u64", all),
        (id, "#[pa$0] id: u64", all),
        (id, "#[path_variable] id: u64, #[req$0]", all),
        (id, "#[path_variable] #[v$0] id", all),
        (id, "#[path_variable($0)] id: u64", "default with"),
        (id, "#[path_variable(\"id\", de$0)] id: u64", "default"),
        ("#[path_variable] visitor", "#[$0] visitor", all),
        ("#[path_variable] visitor", "#[request_$0] visitor", all),
        ("length(max = LONGEST)", "length(m$0)", "min max"),
        ("length(max = LONGEST)", "length(max = LO$0)", "LONGEST"),
    ]);
}

#[test]
fn options_complete() {
    let (produces, all) = (r#"produces = "text/plain""#, "produces consumes params host");
    assert_offers(&[
        (produces, "$0", all),
        (produces, "pro$0", all),
        (produces, "con$0, produces = \"text/plain\"", all),
        (produces, "state = No$0", "Notes"),
        ("\"/hello/{visitor}\"", "\"/hello/{visitor}\", $0", all),
        ("\"/hello/{visitor}\"", "\"/hello/{visitor}\", p$0", all),
        ("#[get_mapping(\"/\")]", "#[get_mapping(\"/\", $0)]", all),
        ("\"/echo\"", "\"/echo\", $0", all),
        ("\"/notes\"", "\"/notes\", $0", all),
        ("method = [GET, POST]", "method = $0", "GET DELETE"),
        ("method = [GET, POST]", "method = [GET, P$0]", "POST PUT"),
        ("role = \"admin\"", "r$0", "role permission"),
        ("    async fn may_read", "    #[post_mapping(\"/\", $0)] async fn may_read", all),
        ("    async fn may_read", "    #[post_m$0] async fn may_read", "post_mapping"),
    ]);
}

/// The words for the editor and the words for the compiler are two lists.
#[test]
fn the_options_offered_are_those_that_the_compiler_takes() {
    let places = [
        "#[axum_mvc::request_mapping(@)] fn handler() {}",
        "#[axum_mvc::get_mapping] fn handler(#[request_param(\"a\", @)] a: u8) {}",
        "#[axum_mvc::get_mapping] fn handler(#[matrix_variable(\"a\", @)] a: u8) {}",
        "#[axum_mvc::get_mapping] fn handler(#[request_param] #[valid(@)] a: u8) {}",
        "#[axum_mvc::get_mapping] #[secured(@)] fn handler() {}",
        "#[axum_mvc::request_mapping(method = @)] fn handler() {}",
    ];
    for place in places {
        let wrong = if place.contains("= @") { "UNHEARD_OF" } else { "unheard_of = 1" };
        let errors = server().errors(&place.replace('@', wrong));
        let listed = errors.iter().find_map(|error| error.split_once("use one of: "));
        let mut taken: Vec<&str> = listed.expect(place).1.split(", ").collect();
        let mut offered = completions(&place.replace('@', "$0"));
        taken.sort_unstable();
        offered.sort_unstable();
        assert_eq!(offered, taken, "{place}");
    }
}

#[test]
fn bodies_and_lists_of_handlers_complete() {
    assert_offers(&[
        ("Some(self.owner.clone())", "self.$0", "owner may_read show"),
        ("Ok(words)", "let first = words.$0", "first"),
        ("Ok(words)", "Self::$0", "show search"),
        ("format!(\"hello, {visitor}\")", "vis$0", "visitor"),
        ("routes![greet, pages::home]", "routes![greet, pages::$0]", "home"),
        ("link_to!(pages::home)", "link_to!(pages::h$0)", "home"),
        ("link_to!(pages::home)", "link_to!(Notes::$0)", "show"),
    ]);
}

#[test]
fn a_hover_over_an_attribute_shows_its_documentation() {
    let rows = [
        ("#[get_$0mapping(\"/{id}\"", "Maps GET and HEAD requests"),
        ("#[sec$0ured(any", "Requires an authenticated caller"),
        ("#[path_$0variable] id", "a variable of the path or the host"),
        ("#[request_$0mapping", "Maps requests to a function"),
        ("#[contr$0oller(\"/notes", "whose mapped methods are handlers"),
        ("#[get_$0mapping(\"/hello", "Maps GET and HEAD requests"),
        ("#[pre_$0authorize(visitor", "Refuses a call unless"),
        ("#[path_$0variable] visitor", "a variable of the path or the host"),
        ("prod$0uces", "The media types that it answers with"),
    ];
    for text in whole_and_half_typed() {
        for (marked, wanted) in rows {
            let shown = hover(&pointing_at(&text, marked));
            assert!(shown.contains(wanted) && !shown.contains("__mvc"), "{marked}: {shown}");
        }
    }
}

#[test]
fn a_hover_over_a_handler_shows_it_alone() {
    let rows = [
        ("fn sh$0ow", "async fn show(", "Shows one note."),
        ("fn gr$0eet", "async fn greet(visitor: &str) -> String", "Says hello."),
        ("routes![gr$0eet", "async fn greet(visitor: &str) -> String", "Says hello."),
        ("super::gr$0eet", "async fn greet(visitor: &str) -> String", "Says hello."),
    ];
    let item = Regex::new(r"\b(fn|let|const|struct|mod|extern|macro) ").unwrap();
    for text in whole_and_half_typed() {
        for (marked, signature, doc) in rows {
            let shown = hover(&pointing_at(&text, marked));
            assert!(shown.contains(signature) && shown.contains(doc), "{marked}: {shown}");
            assert!(item.find_iter(&shown).count() == 1 && !shown.contains("__"), "{shown}");
        }
    }
}

#[test]
fn a_rename_changes_every_use() {
    let rows = [
        ("fn gr$0eet", "greet"),
        ("routes![gr$0eet", "greet"),
        ("super::gr$0eet", "greet"),
        ("fn ho$0me", "home"),
        ("fn may_$0read", "may_read"),
        ("wor$0ds: Vec", "words"),
    ];
    for text in whole_and_half_typed() {
        for (marked, name) in rows {
            let expected = text.replace(name, "other");
            let result = renamed(&pointing_at(&text, marked), "other");
            assert!(result == expected, "{marked}:\n{result}");
        }
    }
}
