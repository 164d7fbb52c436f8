//! HTTPS, from `TLS_CERT` and `TLS_KEY`.

use anyhow::{Context, bail};
use axum_mvc::Tls;

use crate::settings::Settings;

pub fn load(settings: &Settings) -> anyhow::Result<Option<Tls>> {
    let tls = match (&settings.tls_cert, &settings.tls_key) {
        (None, None) => return Ok(None),
        (Some(chain), Some(key)) => {
            Tls::from_pem_files(chain, key).context("TLS_CERT and TLS_KEY cannot be used")?
        }
        _ => bail!("set both TLS_CERT and TLS_KEY, or neither"),
    };
    #[cfg(unix)]
    reload_on_hangup(tls.clone())?;
    Ok(Some(tls))
}

#[cfg(unix)]
fn reload_on_hangup(tls: Tls) -> std::io::Result<()> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut hangups = signal(SignalKind::hangup())?;
    tokio::spawn(async move {
        while hangups.recv().await.is_some() {
            match tls.reload() {
                Ok(()) => tracing::info!("the certificate is reloaded"),
                Err(error) => tracing::error!(%error, "the old certificate stays in use"),
            }
        }
    });
    Ok(())
}
