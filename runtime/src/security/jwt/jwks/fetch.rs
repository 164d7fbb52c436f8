//! Getting a key set over HTTP.

use std::net::IpAddr;

use reqwest::{Client, Url, redirect};
use rustls::crypto::{CryptoProvider, ring};
use rustls_platform_verifier::BuilderVerifierExt;
use serde_json::Value;

use super::{Jwks, without_secrets};
use crate::{
    error::{ConfigError, Exception},
    security::certificates,
};

/// Common firewall rules block a request that has none.
const USER_AGENT: &str = concat!("axum-mvc/", env!("CARGO_PKG_VERSION"));

/// Keys fetched in the clear could be anyone's.
fn trusted(url: &str) -> Result<Url, ConfigError> {
    let loopback = |host: &str| {
        host == "localhost"
            || host.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    };
    let parsed = Url::parse(url).ok();
    let safe = parsed.filter(|url| {
        url.scheme() == "https" || url.scheme() == "http" && url.host_str().is_some_and(loopback)
    });
    safe.ok_or_else(|| {
        let url = without_secrets(url);
        ConfigError(format!(
            "keys are fetched over https, or http on loopback, and `{url}` is neither"
        ))
    })
}

pub(super) fn client(settings: &Jwks) -> Result<Client, ConfigError> {
    let secure = trusted(&settings.url)?.scheme() == "https";
    let failed =
        |error: &dyn std::error::Error| ConfigError(format!("no HTTP client can be made: {error}"));
    // ring builds without CMake. For post-quantum key exchange, an application installs another.
    #[allow(deprecated)]
    let provider =
        CryptoProvider::get_default().cloned().unwrap_or_else(|| ring::default_provider().into());
    let tls = rustls::ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|error| failed(&error))?;
    let tls = match &settings.root_certificates {
        Some(pem) => tls.with_root_certificates(certificates::roots(pem)?),
        None => tls.with_platform_verifier().map_err(|error| failed(&error))?,
    };
    let builder = Client::builder()
        .user_agent(USER_AGENT)
        .tls_backend_preconfigured(tls.with_no_client_auth());
    let builder = match secure {
        true => builder.https_only(true).redirect(redirect::Policy::limited(3)),
        false => builder.no_proxy().redirect(redirect::Policy::none()),
    };
    builder.build().map_err(|error| failed(&error))
}

/// The members of the key set, found through discovery if there is an issuer.
pub(super) async fn published(client: &Client, settings: &Jwks) -> Result<Vec<Value>, Exception> {
    let mut document = get(client, &settings.url, settings.max_size).await?;
    if let Some(issuer) = &settings.issuer {
        if document["issuer"] != *issuer {
            let [found, wanted] =
                [document["issuer"].as_str().unwrap_or_default(), issuer].map(without_secrets);
            return Err(format!("the provider's issuer is {found:?}, not {wanted:?}").into());
        }
        let url = document["jwks_uri"].as_str().ok_or("the provider names no jwks_uri")?;
        document = get(client, url, settings.max_size).await?;
    }
    Ok(document["keys"].as_array().ok_or("the document is no key set")?.clone())
}

async fn get(client: &Client, url: &str, max_size: usize) -> Result<Value, Exception> {
    // reqwest's errors quote the URL, whose query may hold a key.
    let failed = |error: reqwest::Error| {
        format!("{}: {:#}", without_secrets(url), Exception::from(error.without_url()))
    };
    let sent = client.get(trusted(url)?).send().await;
    let mut response = sent.and_then(reqwest::Response::error_for_status).map_err(failed)?;
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(failed)? {
        if body.len() + chunk.len() > max_size {
            return Err(format!("the document is larger than the limit of {max_size} bytes").into());
        }
        body.extend_from_slice(&chunk);
    }
    Ok(serde_json::from_slice(&body)?)
}
