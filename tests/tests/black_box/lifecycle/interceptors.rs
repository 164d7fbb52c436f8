//! What interceptors read and change.

use std::{
    collections::HashMap,
    convert::Infallible,
    sync::{Arc, Mutex},
};

use axum::{
    Json,
    extract::FromRequestParts,
    http::{HeaderMap, request::Parts},
};
use axum_mvc::prelude::*;
use axum_mvc_tests::Client;
use serde_json::json;
use tokio::sync::RwLock;

use super::support::{Journal, by_name};

struct Audit(Journal);

impl Interceptor for Audit {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        let values: Vec<_> = exchange
            .parameters()
            .await?
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        exchange.set_attribute("values", values.join("&"));
        Ok(Flow::Continue)
    }

    async fn after_completion(&self, exchange: &Exchange, outcome: &Outcome) {
        let handler = exchange.handler().unwrap();
        self.0.note(format!(
            "{}::{} {} {:?} {} by {} from {}: {} {:?}",
            handler.controller().unwrap(),
            handler.name(),
            handler.pattern(),
            exchange.path_variables().collect::<Vec<_>>(),
            exchange.attribute::<String>("values").unwrap(),
            exchange.caller().unwrap().name(),
            exchange.client_ip().unwrap(),
            outcome.status().as_u16(),
            outcome.error().map(ToString::to_string),
        ));
    }
}

struct Accounts;

#[controller("/accounts/{id}")]
#[secured]
impl Accounts {
    #[post_mapping("/notes")]
    fn note(#[path_variable] id: u8, #[request_body] text: String) -> Result<String, Problem> {
        if id == 0 { Err(Problem::new(StatusCode::GONE).detail("closed")) } else { Ok(text) }
    }

    #[post_mapping("/form")]
    #[layer(tower::limit::ConcurrencyLimitLayer::new(1))]
    fn form(axum::Form(form): axum::Form<HashMap<String, String>>) -> String {
        form["text"].clone()
    }
}

#[tokio::test]
async fn audit_trail() {
    let journal = Journal::default();
    let client = Client::new(
        App::new()
            .controller(Accounts)
            .authenticator(by_name())
            .interceptor(Audit(journal.clone())),
    );
    let post = |uri| client.post(uri).bearer("ann").peer("192.0.2.1");
    assert_eq!(post("/accounts/7/notes?tag=a").form("text=b+c").await.ok(), "text=b+c");
    assert_eq!(
        journal.take(),
        r#"Accounts::note /accounts/{id}/notes [("id", "7")] tag=a&text=b c by ann from 192.0.2.1: 200 None"#
    );
    post("/accounts/0/notes").form("text=d").await.refused(410, "closed");
    assert_eq!(
        journal.take(),
        r#"Accounts::note /accounts/{id}/notes [("id", "0")] text=d by ann from 192.0.2.1: 410 Some("closed")"#
    );
    assert_eq!(post("/accounts/7/notes").json(json!([1])).await.ok(), "[1]");
    assert_eq!(post("/accounts/7/form").form("text=e").await.ok(), "e");
    assert!(journal.take().ends_with("text=e by ann from 192.0.2.1: 200 None"));
}

struct Quota(Arc<RwLock<HashMap<String, u32>>>);

impl Interceptor for Quota {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        tokio::task::yield_now().await;
        let table = self.0.read().await;
        Ok(match table.get(exchange.path_variable("team").unwrap_or_default()) {
            Some(1..) => Flow::Continue,
            _ => Flow::Respond(
                (StatusCode::PAYMENT_REQUIRED, Json(json!({ "left": 0 }))).into_response(),
            ),
        })
    }
}

#[get_mapping("/{team}/build")]
fn build(State(journal): State<Journal>) {
    journal.note("handler");
}

#[tokio::test]
async fn pre_check_answers() {
    let (journal, table) = (Journal::default(), Arc::new(RwLock::new(HashMap::new())));
    let client = Client::new(
        App::new().routes(routes![build]).state(journal.clone()).interceptor(Quota(table.clone())),
    );
    assert_eq!(client.get("/red/build").await.is(402).json(), json!({ "left": 0 }));
    assert_eq!(journal.take(), "");
    table.write().await.insert("red".into(), 1);
    client.get("/red/build").await.is(200);
    assert_eq!(journal.take(), "handler");
}

struct MostRows(u32);

struct Capping;

impl Interceptor for Capping {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        if let Some(&MostRows(most)) = exchange.handler()?.meta() {
            let parameters = exchange.parameters().await?;
            if parameters
                .get("rows")
                .and_then(|rows| rows.parse().ok())
                .is_none_or(|rows: u32| rows > most)
            {
                parameters.set("rows", &most.to_string());
            }
        }
        Ok(Flow::Continue)
    }
}

struct Reports(u32);

#[controller]
#[meta(MostRows(self.0))]
impl Reports {
    #[request_mapping("/small")]
    #[meta(MostRows(10))]
    fn small(#[request_param] rows: u32) -> u32 {
        rows
    }

    #[get_mapping("/usual")]
    fn usual(#[request_param] rows: u32) -> u32 {
        rows
    }
}

#[get_mapping("/all")]
fn all(#[request_param] rows: u32) -> u32 {
    rows
}

#[tokio::test]
async fn own_annotation() {
    let client =
        Client::new(App::new().controller(Reports(50)).routes(routes![all]).interceptor(Capping));
    for (uri, rows) in [
        ("/small?rows=99", "10"),
        ("/small?rows=3", "3"),
        ("/small", "10"),
        ("/usual?rows=99", "50"),
        ("/all?rows=99", "99"),
    ] {
        assert_eq!(client.get(uri).await.ok(), rows, "{uri}");
    }
    assert_eq!(client.post("/small").form("rows=99").await.ok(), "10");
}

struct Rewriting;

impl Interceptor for Rewriting {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        exchange.head_mut().headers.insert("x-locale", "fr".parse()?);
        let parameters = exchange.parameters().await?;
        parameters.remove("admin");
        parameters.append("tags", "added");
        Ok(Flow::Continue)
    }
}

#[post_mapping("/profile")]
#[intercept(Rewriting)]
fn profile(
    #[request_param] admin: bool,
    #[request_param] tags: Vec<String>,
    #[request_header] x_locale: &str,
) -> String {
    format!("{admin} {} {x_locale}", tags.join("+"))
}

#[tokio::test]
async fn an_interceptor_adds_and_removes_values_before_binding() {
    let client = Client::new(App::new().routes(routes![profile]));
    assert_eq!(
        client.post("/profile?admin=on").form("admin=on&tags=own").await.ok(),
        "false own+added fr"
    );
}

#[derive(Clone, Default)]
struct HeaderBuilder(Arc<Mutex<HeaderMap>>);

impl<S: Sync> FromRequestParts<S> for HeaderBuilder {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(parts.extensions.get_or_insert_default::<Self>().clone())
    }
}

struct WriteHeaders;

impl Interceptor for WriteHeaders {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        exchange.set_attribute("headers", HeaderBuilder::default());
        Ok(Flow::Continue)
    }

    async fn post_handle(
        &self,
        exchange: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        let builders = [exchange.attribute("headers"), exchange.head().extensions.get()];
        for HeaderBuilder(headers) in builders.into_iter().flatten() {
            response.headers_mut().extend(headers.lock().unwrap().drain());
        }
        Ok(())
    }
}

#[get_mapping("/rows")]
fn rows(#[request_attribute] headers: &HeaderBuilder, extracted: HeaderBuilder) -> Vec<u32> {
    headers.0.lock().unwrap().insert("x-total", 2.into());
    extracted.0.lock().unwrap().insert("x-page", 1.into());
    vec![4, 5]
}

#[tokio::test]
async fn handler_hands_value_to_interceptor() {
    let reply =
        Client::new(App::new().routes(routes![rows]).interceptor(WriteHeaders)).get("/rows").await;
    assert_eq!((reply.ok(), reply.header("x-total"), reply.header("x-page")), ("[4,5]", "2", "1"));
}
