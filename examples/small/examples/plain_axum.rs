//! Annotated and plain handlers in one router, with one extractor and one interceptor for both.

use axum::{Router, routing::get};
use axum_mvc::{InterceptLayer, prelude::*};

#[derive(Extract)]
struct Paging {
    #[request_param(default = 1)]
    #[valid(range(min = 1))]
    page: u32,
}

async fn old(paging: Paging) -> String {
    format!("Page {}, by hand\n", paging.page)
}

#[get_mapping("/new")]
async fn new(paging: Paging) -> String {
    format!("Page {}, annotated\n", paging.page)
}

struct Log;

impl Interceptor for Log {
    async fn after_completion(&self, exchange: &Exchange, outcome: &Outcome) {
        println!("{:?}: {} in {:?}", exchange.uri().path(), outcome.status(), outcome.elapsed());
    }
}

#[tokio::main]
async fn main() -> Result<(), Exception> {
    let router = Router::new()
        .route("/old", get(old))
        .merge(App::new().routes(routes![new]).build()?)
        .layer(InterceptLayer::new(Log)?);
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("Try http://127.0.0.1:3000/old?page=2 and http://127.0.0.1:3000/new?page=0");
    Ok(axum::serve(listener, router).await?)
}
