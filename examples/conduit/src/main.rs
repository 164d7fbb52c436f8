//! The RealWorld back end: users, articles and comments over one SQLite database.

mod api;
mod app;
mod model;
mod settings;
mod store;

use std::net::Ipv4Addr;

use anyhow::Context;
use axum_mvc::Jwt;
use settings::Settings;
use store::Store;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_ansi(false).init();
    let Settings { port, database_url, jwt_secret, openapi_3_0 } = Settings::from_environment()?;

    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .await
        .with_context(|| format!("cannot listen on port {port}; set PORT"))?;
    let store =
        Store::open(&database_url).await.with_context(|| format!("cannot open {database_url}"))?;
    let jwt = match jwt_secret {
        Some(secret) => Jwt::hs256(secret).context("CONDUIT_JWT_SECRET cannot be used")?,
        None => Jwt::hs256(store.signing_key().await?)?,
    };

    println!("conduit serves /api on http://{}", listener.local_addr()?);
    app::assemble(&store, jwt, openapi_3_0).serve(listener).await?;
    store.close().await;
    Ok(())
}
