//! `#[model_attribute]`.

use std::sync::{
    Arc,
    atomic::{AtomicU32, Ordering},
};

use axum::extract::Path;
use axum_mvc::{Sessions, View, Views, prelude::*};
use axum_mvc_tests::{Client, build_error};

use super::support::{Browser, Journal};

struct Layout(Journal);

#[controller_advice]
impl Layout {
    #[model_attribute("sidebar")]
    async fn links(&self) -> Vec<&'static str> {
        self.0.note("advice");
        vec!["home", "help"]
    }
}

struct Footer;

impl Interceptor for Footer {
    async fn post_handle(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        if let Some(view) = View::of(response) {
            view.insert("footer", exchange.handler()?.name());
        }
        Ok(())
    }
}

/// Neither `Clone` nor `Serialize`.
struct Book(String);

struct Books(Journal);

#[controller("/books/{id}")]
impl Books {
    #[model_attribute]
    fn title(&self, #[model_attribute] book: Option<&Book>) -> Option<String> {
        self.0.note("title");
        Some(book?.0.to_uppercase())
    }

    #[model_attribute]
    fn book(&self, #[path_variable] id: u8) -> Result<Option<Book>, Problem> {
        self.0.note("book");
        match id {
            0 => Ok(None),
            1 => Err(Problem::new(StatusCode::GONE)),
            _ => Ok(Some(Book(format!("book {id}")))),
        }
    }

    #[get_mapping]
    fn show(&self) -> View {
        self.0.note("handler");
        View::new("page")
    }

    #[post_mapping]
    fn rename(
        #[model_attribute] book: &Book,
        #[model_attribute] title: String,
        #[request_param] to: &str,
    ) -> String {
        format!("{}, {title}, {to}", book.0)
    }

    #[exception_handler]
    fn invalid(_: &BindErrors, #[request_attribute] title: Option<&String>) -> View {
        View::new("page").with("footer", title.map(String::len))
    }
}

#[get_mapping("/about")]
fn about() -> View {
    View::new("page").with("title", "About")
}

#[get_mapping("/data")]
fn data() -> u8 {
    1
}

fn library(journal: &Journal) -> App {
    App::new()
        .controller(Books(journal.clone()))
        .routes(routes![about, data])
        .advice(Layout(journal.clone()))
        .interceptor(Footer)
        .views(Views::new().template("page", "{{ sidebar | join('+') }}|{{ title }}|{{ footer }}"))
}

#[tokio::test]
async fn sidebar_everywhere() {
    let client = Client::new(library(&Journal::default()));
    assert_eq!(client.get("/books/7").await.ok(), "home+help|BOOK 7|show");
    assert_eq!(client.get("/about").await.ok(), "home+help|About|about");
    assert_eq!(client.get("/data").await.ok(), "1");
}

#[tokio::test]
async fn model_methods_run_after_interceptors_and_after_those_that_they_need() {
    let journal = Journal::default();
    Client::new(library(&journal).interceptor(journal.probe("A"))).get("/books/7").await.is(200);
    assert_eq!(journal.take(), "pre A, advice, book, title, handler, post A, after A 200");
}

#[tokio::test]
async fn the_request_cannot_overwrite_a_model_attribute() {
    let client = Client::new(library(&Journal::default()));
    assert_eq!(client.post("/books/7?title=x").form("book=y&to=z").await.ok(), "book 7, BOOK 7, z");
}

#[tokio::test]
async fn a_model_method_may_find_nothing_or_fail() {
    let client = Client::new(library(&Journal::default()));
    assert_eq!(client.get("/books/0").await.ok(), "home+help||show");
    client.post("/books/0?to=z").await.refused(404, "Not Found");
    client.get("/books/1").await.refused(410, "Gone");
}

#[tokio::test]
async fn an_exception_handler_and_its_view_have_the_model() {
    let client = Client::new(library(&Journal::default()));
    assert_eq!(client.post("/books/7").await.is(400).text(), "home+help|BOOK 7|6");
}

struct Carts(Arc<AtomicU32>);

#[controller]
impl Carts {
    #[model_attribute("cart", scope = session)]
    fn new_cart(&self) -> u32 {
        self.0.fetch_add(1, Ordering::Relaxed)
    }

    #[get_mapping("/cart")]
    fn show(#[model_attribute] cart: u32) -> u32 {
        cart
    }
}

struct Checkout;

#[controller]
impl Checkout {
    #[get_mapping("/checkout")]
    fn pay(#[session_attribute] cart: u32, #[model_attribute("cart")] same: u32) -> (u32, u32) {
        (cart, same)
    }
}

#[tokio::test]
async fn session_default() {
    let made = Arc::new(AtomicU32::new(0));
    let client = Client::new(
        App::new()
            .controller(Checkout)
            .controller(Carts(made.clone()))
            .sessions(Sessions::in_memory()),
    );
    let (mut ann, mut bob) = (Browser::new(&client), Browser::new(&client));
    assert_eq!(ann.get("/cart").await.ok(), "0");
    assert_eq!(bob.get("/checkout").await.ok(), "[1,1]");
    assert_eq!(ann.get("/checkout").await.ok(), "[0,0]");
    assert_eq!(bob.get("/cart").await.ok(), "1");
    assert_eq!(made.load(Ordering::Relaxed), 2);
}

struct Regions;

#[controller]
impl Regions {
    #[model_attribute(scope = session)]
    fn region(Path(region): Path<String>) -> String {
        region
    }

    #[model_attribute(scope = session)]
    fn language(#[request_param] language: String) -> String {
        language
    }

    #[get_mapping("/in/{region}")]
    fn enter() {}
}

#[get_mapping("/where")]
fn whereabouts(
    #[session_attribute] region: Option<String>,
    #[session_attribute] language: Option<String>,
) -> String {
    format!("{region:?} {language:?}")
}

#[tokio::test]
async fn another_controllers_session_method_waits_for_a_request_that_suits_it() {
    let app =
        App::new().controller(Regions).routes(routes![whereabouts]).sessions(Sessions::in_memory());
    let mut browser = Browser::new(&Client::new(app));
    assert_eq!(browser.get("/where").await.ok(), "None None");
    browser.get("/in/north?language=fi").await.is(200);
    assert_eq!(browser.get("/where").await.ok(), r#"Some("north") Some("fi")"#);
}

#[derive(Extract)]
struct Wanted {
    #[model_attribute]
    absent: u8,
}

struct Mistaken;

#[controller("/mistaken")]
impl Mistaken {
    #[model_attribute]
    fn hen(#[model_attribute] egg: u8) -> u8 {
        egg
    }

    #[model_attribute]
    fn egg(#[model_attribute] hen: u8) -> u8 {
        hen
    }

    #[model_attribute("egg")]
    fn second_egg() -> u8 {
        2
    }

    #[model_attribute]
    fn record(#[path_variable] id: u8) -> u8 {
        id
    }

    #[model_attribute(scope = session)]
    fn cart() -> String {
        String::new()
    }

    #[get_mapping("/{id}")]
    fn show(#[model_attribute("unknown")] _: u8, #[model_attribute("hen")] _: u16) {}

    #[get_mapping]
    fn list() {}

    #[exception_handler]
    fn any(_: &Problem, wanted: Wanted) -> Vec<u8> {
        vec![wanted.absent]
    }
}

#[test]
fn mistakes_in_the_model_are_build_errors() {
    let error = build_error(App::new().controller(Carts(Arc::default())).controller(Mistaken));
    for fault in [
        "`show` takes the model attribute `unknown`, which no model method supplies",
        "`any` takes the model attribute `absent`, which no model method supplies",
        "`show` takes the model attribute `hen`, as a `u16`, but it is a `u8`",
        "`hen` waits for a cycle",
        "`egg` and `second_egg` both supply `egg`",
        "`record` takes the path variable `id`, which `/mistaken` lacks",
        "`cart` keeps `cart` in the session as a `alloc::string::String`, and `new_cart` as a `u32`",
        "`new_cart` uses the session; add App::sessions",
    ] {
        assert!(
            error.lines().any(|line| line.contains("model.rs:") && line.contains(fault)),
            "no {fault:?} in {error}"
        );
    }
}
