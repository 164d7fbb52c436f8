//! Mappings and parameters.
//!
//! ```sh
//! curl '127.0.0.1:3000/hello?name=you'
//! curl '127.0.0.1:3000/sum?terms=1,2,3'
//! curl '127.0.0.1:3000/sum?terms=one'
//! ```

use axum_mvc::prelude::*;

#[get_mapping("/hello")]
async fn hello(#[request_param(default = "world")] name: &str) -> String {
    format!("Hello, {name}\n")
}

#[get_mapping("/sum")]
async fn sum(#[request_param] terms: Vec<i32>) -> i64 {
    terms.into_iter().map(i64::from).sum()
}

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("Try http://127.0.0.1:3000/hello");
    App::new().routes(routes![hello, sum]).serve(listener).await
}
