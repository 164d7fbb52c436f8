//! A staff directory: a JSON API and pages over one SQLite database.

mod api;
mod app;
mod audit;
mod model;
mod pages;
mod settings;
mod store;
mod tls;

use std::io::{IsTerminal, stderr};

use anyhow::{Context, bail};
use app::Parts;
use axum_mvc::{Server, link_to};
use settings::Settings;
use store::Store;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> anyhow::Result<()> {
    tracing_subscriber::fmt()
        .with_max_level(settings::log_level()?)
        .with_writer(stderr)
        .with_ansi(stderr().is_terminal())
        .init();
    match std::env::args().nth(1).as_deref() {
        None => serve(Settings::from_environment()?).await,
        Some("routes") => {
            print!("{}", Parts::unconnected()?.app().route_table()?);
            Ok(())
        }
        Some(other) => bail!("`{other}` is no command; give none to serve, or `routes`"),
    }
}

async fn serve(settings: Settings) -> anyhow::Result<()> {
    let tls = tls::load(&settings)?;
    let listener = TcpListener::bind(settings.address)
        .await
        .with_context(|| format!("cannot listen on {}; set PORT", settings.address))?;
    let store = Store::open(&settings.database_url)
        .await
        .with_context(|| format!("cannot open the database {}", settings.database_url))?;
    let parts = Parts::connect(&settings, store.clone()).await?;
    let app = parts.app();
    app.route_table()?;
    // Last, so that a bad setting cannot stop the start that would have shown the password.
    let password =
        match (store.create_accounts(settings.password.as_deref()).await?, &settings.password) {
            (Some(_), Some(_)) => "the password in STAFF_PASSWORD".to_owned(),
            (Some(random), None) => format!("the password {random} (shown only this once)"),
            (None, _) => "the password from the first start".to_owned(),
        };
    let scheme = if tls.is_some() { "https" } else { "http" };
    let url = format!("{scheme}://{}", listener.local_addr()?);
    let (login_page, api_login) =
        (link_to!(pages::Logins::form()), link_to!(api::Accounts::login()));
    println!(
        r#"staff is listening on {url}
Log in as admin or viewer, with {password}.
  Pages     {url}{login_page}
  API docs  {url}/docs
  Token     curl {url}{api_login} -H 'content-type: application/json' -d '{{"username":"admin","password":"…"}}'"#
    );
    tokio::spawn(parts.rules.keep_fresh());
    if let Some(days) = settings.audit_days {
        tokio::spawn(audit::keep_pruned(store.clone(), days));
    }
    let mut server = Server::new(app);
    if let Some(tls) = tls {
        server = server.tls(tls);
    }
    server.serve(listener).await?;
    store.close().await;
    Ok(())
}
