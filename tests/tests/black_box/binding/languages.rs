//! Faults, problems and templates in the request's language.

use axum_mvc::{Locale, Messages, Submitted, View, Views, prelude::*};
use axum_mvc_tests::{Client, build_error};

use super::messages::said;

const ENGLISH: &str = "hello = Hello, { $name }\nonly = Only here\nfault-pattern = looks wrong\n";
const GERMAN: &str = "hello = Hallo, { $name }
guests = { $count ->
    [one] ein Gast
   *[other] { $count } Gäste
}
fault-required = fehlt
fault-taken = { $field } ist vergeben
fault-range = liegt außerhalb
    .max = darf höchstens { $max } sein
fault-length = braucht { $min } Zeichen
problem-404 = hier ist nichts
    .title = Nicht gefunden
problem-405 = so nicht
problem-403 = verboten
";

#[get_mapping("/hello")]
fn hello(locale: Locale, #[request_param] name: Option<String>) -> String {
    format!(
        "{locale} {} {}",
        locale.t_with("hello", &[("name", &name.unwrap_or_default())]),
        locale.t("only")
    )
}

#[get_mapping("/check")]
fn check(
    #[request_param] _a: u8,
    #[request_param]
    #[valid(range(max = 9))]
    _b: u8,
    #[request_param]
    #[valid(length(max = 1), pattern = "x")]
    _c: String,
    #[request_param]
    #[valid(pattern = "x", message = "must be x")]
    _d: String,
) {
}

#[get_mapping("/form")]
fn form(#[request_param] mut name: Submitted<String>) -> View {
    name.reject("user", "taken", "is taken");
    View::new("form").with("form", name)
}

#[get_mapping("/own")]
fn own() -> Result<(), AccessDenied> {
    Err(AccessDenied::new("only on Sundays"))
}

#[get_mapping("/plain")]
fn plain() {}

fn client_with(messages: Messages) -> Client {
    let page = r#"{{ locale }}|{{ t("hello", name=form.values.name) }}|{{ form.errors.name }}|{{ form.errors.user }}"#;
    let app = App::new().routes(routes![hello, check, form, own, plain]);
    Client::new(app.views(Views::new().template("form.html", page)).messages(messages))
}

fn client() -> Client {
    client_with(Messages::new("en").add("en", ENGLISH).add("de", GERMAN))
}

#[tokio::test]
async fn the_language_comes_from_the_parameter_the_cookie_or_the_header() {
    let client = client();
    for (header, language) in [
        ("de-CH", "de"),
        ("fr, en;q=0.4, DE;q=0.5", "de"),
        ("de;q=0, fr", "en"),
        ("*, de;q=0.1", "en"),
        (";;,q=,de;q=x,\u{e9}", "en"),
        ("fran\u{e7}ais, de", "de"),
    ] {
        let reply = client.get("/hello?lang=xx").header("accept-language", header).await;
        assert!(reply.ok().starts_with(language), "{header}");
        assert_eq!((reply.header("content-language"), reply.header("set-cookie")), (language, ""));
        assert_eq!(reply.header("vary"), "accept-language, cookie");
    }
    let switched = client.get("/hello?lang=de&name=007").header("cookie", "lang=en").await;
    assert_eq!(switched.ok(), "de Hallo, 007 Only here");
    assert!(switched.header("set-cookie").starts_with("lang=de; "));
    let kept =
        client.get("/hello").header("cookie", "lang=de").header("accept-language", "en").await;
    assert_eq!(kept.header("content-language"), "de");
    assert_eq!(client.get("/plain").await.is(200).header("vary"), "");
}

#[tokio::test]
async fn a_text_that_cannot_be_completed_gives_way_to_the_default_languages() {
    let client = client_with(Messages::new("en").add("en", ENGLISH).add("de", "hello = { -hi }"));
    assert_eq!(client.get("/hello?lang=de&name=Ada").await.ok(), "de Hello, Ada Only here");
}

#[tokio::test]
async fn faults_are_translated_by_their_code() {
    let client = client();
    let german = client.get("/check?b=10&c=ab&d=y&lang=de").await;
    let expected = [
        "a required: fehlt",
        "b range: darf höchstens 9 sein",
        "c length: must have at most 1 character",
        "c pattern: looks wrong",
        "d pattern: must be x",
    ];
    assert_eq!(said(german.refused(400, "a: fehlt; b: darf")), expected);
    assert!(!german.text().contains(['\u{2068}', '\u{2069}']));
    assert_eq!(
        said(&client.get("/check?b=1&c=y&d=x").await),
        ["a required: is required", "c pattern: looks wrong"]
    );
    let from_german = client_with(Messages::new("de").add("de", GERMAN).add("en", ""));
    from_german.get("/check?lang=en").await.refused(400, "a: is required");
}

#[tokio::test]
async fn the_librarys_problems_are_translated_and_an_applications_words_stay() {
    let client = client();
    let lost = client.get("/nowhere").header("accept-language", "de").await;
    assert_eq!(lost.refused(404, "hier ist nichts").json()["title"], "Nicht gefunden");
    assert_eq!(lost.header("content-language"), "de");
    assert!(
        client
            .post("/plain?lang=de")
            .await
            .refused(405, "so nicht")
            .header("allow")
            .contains("GET")
    );
    client.get("/own?lang=de").await.refused(403, "only on Sundays");
    client.get("/nowhere").await.refused(404, "nothing is mapped");
}

#[tokio::test]
async fn what_was_typed_stays_text_in_a_message_and_in_a_page() {
    let page = client().get("/form?lang=de&name=%3Cb%3E%7B%20only%20%7D").await;
    assert_eq!(page.ok(), "de|Hallo, &lt;b&gt;{ only }||user ist vergeben");
    assert!(client().get("/form?lang=de").await.ok().ends_with("|fehlt|user ist vergeben"));
    assert!(client().get("/form?name=a").await.ok().ends_with("||is taken"));
}

#[tokio::test]
async fn files_read_alike_however_windows_saved_them() {
    let windows = format!("\u{feff}{}", GERMAN.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("de-AT")).unwrap();
    for (name, bytes) in
        [("en.ftl", ENGLISH.as_bytes()), ("de.ftl", windows.as_bytes()), ("de-AT/all.ftl", &utf16)]
    {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let client = client_with(Messages::new("en").folder(folder.path()).add("de-CH", windows));
    for language in ["de", "de-AT", "de-CH"] {
        let reply = client.get(&format!("/hello?name=Ada&lang={language}")).await;
        assert_eq!(reply.ok(), format!("{language} Hallo, Ada Only here"));
    }
    std::fs::write(folder.path().join("fr.ftl"), b"a = \xe9").unwrap();
    let error = build_error(App::new().messages(Messages::new("en").folder(folder.path())));
    assert!(error.contains("fr.ftl: it is not UTF-8"), "{error}");
}

#[tokio::test]
async fn what_only_looks_like_a_short_escape_stays() {
    #[get_mapping("/")]
    fn show(locale: Locale) -> String {
        locale.t("a")
    }

    let messages = Messages::new("en").add("en", r#"a = C:\ué { "\u00e9é" }"#);
    let client = Client::new(App::new().routes(routes![show]).messages(messages));
    assert_eq!(client.get("/").await.ok(), r"C:\ué éé");
}

#[tokio::test]
async fn a_number_is_padded_to_nineteen_digits_at_most() {
    #[get_mapping("/")]
    fn show(locale: Locale) -> String {
        locale.t_with("a", &[("n", &1.5)])
    }

    for (digits, zeros) in [("2", 1), ("25", 18), ("99999999999999999999", 18)] {
        let number = format!("NUMBER($n, minimumFractionDigits: {digits})");
        let text = format!("a = {{ {number} ->\n [one] one\n *[other] {{ {number} }}\n}}");
        let messages = Messages::new("en").add("en", text);
        let client = Client::new(App::new().routes(routes![show]).messages(messages));
        assert_eq!(client.get("/").await.ok(), format!("1.5{}", "0".repeat(zeros)));
    }
}

#[tokio::test]
async fn a_message_that_cannot_be_formatted_counts_as_missing() {
    #[get_mapping("/")]
    fn show(locale: Locale) -> String {
        locale.t("a")
    }

    let text = format!("a = {{{{ b }}}}\nb = {}", "{ 1 }".repeat(101));
    let messages = Messages::new("en").add("en", "a = plain").add("de", text);
    let client = Client::new(App::new().routes(routes![show]).messages(messages));
    assert_eq!(client.get("/").header("accept-language", "de").await.ok(), "plain");
}

#[test]
fn mistakes_in_messages_stop_the_build() {
    let with = |text: &str| App::new().messages(Messages::new("en").add("en", text));
    let views = |page: &str| Views::new().template("a.html", page);
    for (app, words) in [
        (with("a = 1\nb = { $"), "the messages for `en`: line 2 is malformed"),
        (with("a = 1\nb = { \"\\u00é\" }"), "line 2 is malformed"),
        (with("a = { \"\\U語\" }"), "line 1 is malformed"),
        (with("a = 1\na = 2"), "keep one"),
        (App::new().messages(Messages::new("English!")), "no language tag"),
        (App::new().messages(Messages::new("de-\u{12}for")), "no language tag"),
        (App::new().messages(Messages::new("de-1;a=")), "no language tag"),
        (App::new().messages(Messages::new("en").folder("nowhere")), "nowhere cannot be read"),
        (App::new().routes(routes![hello]), "`hello` takes a `Locale`; add App::messages"),
        (with("a = 1").views(views("{{ t('a') ~ t('b', n=1) }}")), "uses the message `b`"),
    ] {
        let error = build_error(app);
        assert!(error.contains(words), "{error}");
    }
    let own = views("{{ t('b') }}").configure(|jinja| jinja.add_function("t", |key: String| key));
    Client::new(with("").views(own));
    Client::new(with("").views(views(r#"{# t("b") #}{{ x.t("b") ~ "t('b')" ~ t("b" ~ x) }}"#)));
}
