//! The environment variables.

use std::env;

use anyhow::{Context, anyhow, bail, ensure};

pub struct Settings {
    pub port: u16,
    pub database_url: String,
    pub jwt_secret: Option<String>,
    pub openapi_3_0: bool,
}

impl Settings {
    pub fn from_environment() -> anyhow::Result<Self> {
        let port = variable("PORT")?.map_or(Ok(3000), |text| text.parse());
        let settings = Self {
            port: port.context("PORT must be a number from 0 to 65535")?,
            database_url: variable("DATABASE_URL")?.unwrap_or("sqlite://conduit.db".into()),
            jwt_secret: variable("CONDUIT_JWT_SECRET")?,
            openapi_3_0: match variable("CONDUIT_OPENAPI")?.as_deref() {
                None | Some("3.1") => false,
                Some("3.0") => true,
                Some(_) => bail!("CONDUIT_OPENAPI must be 3.1 or 3.0"),
            },
        };
        // sqlx would take any other URL for a file's name.
        ensure!(settings.database_url.starts_with("sqlite:"), "DATABASE_URL must be `sqlite://…`");
        Ok(settings)
    }
}

/// `NAME=` is how a shell or a compose file leaves a variable unset.
fn variable(name: &str) -> anyhow::Result<Option<String>> {
    env::var_os(name)
        .filter(|value| !value.is_empty())
        .map(|value| value.into_string().map_err(|_| anyhow!("{name} is not UTF-8")))
        .transpose()
}
