//! Handlers that outlive their call: streams, and controllers in an `Arc`.

use std::{
    convert::Infallible,
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering::Relaxed},
    },
};

use axum::response::sse::{Event, Sse};
use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use futures_util::{Stream, stream};

#[derive(Default)]
struct Counter(AtomicU32);

fn one(text: &str) -> impl Stream<Item = Result<Event, Infallible>> + use<> {
    stream::iter([Ok(Event::default().data(text))])
}

#[controller]
impl Counter {
    #[get_mapping("/events")]
    fn events(&self) -> Sse<impl Stream<Item = Result<Event, Infallible>>> {
        Sse::new(one(&self.0.load(Relaxed).to_string()))
    }

    #[get_mapping("/echo")]
    async fn echo(
        &self,
        #[request_param] text: &str,
    ) -> Result<Sse<impl Stream<Item = Result<Event, Infallible>>>, Problem> {
        tokio::task::yield_now().await;
        Ok(Sse::new(one(text)))
    }

    #[post_mapping("/add")]
    async fn add(self: Arc<Self>) -> Result<u32, Exception> {
        Ok(tokio::spawn(async move { self.0.fetch_add(1, Relaxed) + 1 }).await?)
    }

    #[get_mapping("/fail")]
    fn fail(self: &Arc<Self>) -> Result<(), AccessDenied> {
        Err(AccessDenied::new(self.0.load(Relaxed).to_string()))
    }
}

struct Restyle;

#[controller_advice(controllers = [Counter])]
impl Restyle {
    #[exception_handler]
    fn any(problem: &Problem) -> String {
        format!("restyled {problem}")
    }
}

#[tokio::test]
async fn a_method_returns_a_stream_with_no_use_bound() {
    let client = Client::new(App::new().controller(Counter::default()));
    assert_eq!(client.get("/events").await.ok(), "data: 0\n\n");
    assert_eq!(client.get("/echo?text=hi").await.ok(), "data: hi\n\n");
}

#[tokio::test]
async fn a_controller_in_an_arc_is_the_one_that_its_methods_get() {
    let counter = Arc::new(Counter::default());
    let client = Client::new(App::new().controller(counter.clone()).advice(Arc::new(Restyle)));
    assert_eq!(client.post("/add").await.ok(), "1");
    assert_eq!(counter.0.load(Relaxed), 1);
    assert_eq!(client.get("/fail").await.is(403).text(), "restyled 1");
    let owned = Client::new(App::new().controller(Counter::default()));
    assert_eq!(owned.post("/add").await.ok(), "1");
}

#[test]
fn an_exception_converts_into_anyhow() {
    fn issue() -> anyhow::Result<String> {
        Ok(Jwt::new([]).issue(&Claims::new("ada"))?)
    }

    assert!(issue().unwrap_err().to_string().contains("key"));
    let parsed = Exception::from("x".parse::<u8>().unwrap_err()).into_anyhow();
    let again = Exception::from(parsed.context("no count"));
    assert_eq!(format!("{again:#}"), "no count: invalid digit found in string");
    assert!(again.find::<std::num::ParseIntError>().is_some());
}
