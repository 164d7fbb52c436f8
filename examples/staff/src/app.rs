//! The wiring: which controllers, authenticators and interceptors make up the application.

use anyhow::Context;
use axum_mvc::{
    Access, AccessLog, ApiKey, Health, Identity, Limits, Metrics, OpenApi, RateLimit, RedisStore,
    RequestIds, Restriction, Scoped, SecurityHeaders, SessionAuth, Sessions, link_to, prelude::*,
};

use crate::{
    api,
    audit::Audit,
    model::User,
    pages,
    settings::{LOGINS_PER_MINUTE, Settings},
    store::{LiveRules, Store},
};

/// The pages have no scripts, and stand in no frame.
const POLICY: &str = "default-src 'self'; script-src 'none'; frame-ancestors 'none'";

/// All that the controllers are built from.
pub struct Parts {
    store: Store,
    pub rules: LiveRules,
    jwt: Jwt,
    sessions: Sessions,
    logins: RateLimit,
    api_key: Option<String>,
    office: Vec<String>,
}

impl Parts {
    pub async fn connect(settings: &Settings, store: Store) -> anyhow::Result<Self> {
        let secret = match &settings.jwt_secret {
            Some(secret) => secret.clone(),
            None => store.kept_secret("jwt").await?,
        };
        let jwt = Jwt::hs256(secret).context("STAFF_JWT_SECRET cannot be used")?.issuer("staff");
        let logins = RateLimit::per_minute(settings.logins_per_minute.get()).by_address();
        let (jwt, sessions, logins) = match &settings.redis_url {
            Some(url) => {
                let redis = RedisStore::new(url, "staff").context("REDIS_URL cannot be used")?;
                let logins = logins.shared(redis.clone(), "login");
                (jwt.revocations(redis.clone()), Sessions::new(redis), logins)
            }
            None => (jwt.revocations(store.clone()), Sessions::in_memory(), logins),
        };
        let rules = LiveRules::new(store.clone());
        rules.reload().await?;
        Ok(Self {
            store,
            rules,
            jwt,
            sessions: sessions.secure(!settings.plain_http),
            logins,
            api_key: settings.api_key.clone(),
            office: settings.office.clone(),
        })
    }

    /// Enough to list the routes, with no database and no key.
    pub fn unconnected() -> anyhow::Result<Self> {
        let store = Store::unconnected()?;
        Ok(Self {
            rules: LiveRules::new(store.clone()),
            store,
            jwt: Jwt::new([]),
            sessions: Sessions::in_memory(),
            logins: RateLimit::per_minute(LOGINS_PER_MINUTE.get()),
            api_key: None,
            office: vec!["127.0.0.1".into()],
        })
    }

    pub fn app(&self) -> App {
        let store = || self.store.clone();
        let (for_tokens, for_sessions) = (store(), store());
        // Tokens and sessions hold only the user's id, so a change of rights applies at once.
        let tokens = self.jwt.clone().load_user(move |claims| {
            let store = for_tokens.clone();
            async move {
                let Ok(id) = claims.subject().parse() else { return Ok(None) };
                Ok(store.user(id).await?)
            }
        });
        let sessions = SessionAuth::<User>::load_user(move |id: i64| {
            let store = for_sessions.clone();
            async move { Ok(store.user(id).await?) }
        });
        let partners = self.api_key.iter().map(|key| (key, Identity::new("partner")));
        let openapi = OpenApi::new("Staff directory", env!("CARGO_PKG_VERSION")).only_under("/api");
        let (database, login_page) = (store(), link_to!(pages::Logins::form()));
        let health = Health::new().check("database", move || database.clone().ping());
        let logins = self.logins.clone().scoped().method(Method::POST);
        let logins = logins.include(&login_page).include(&link_to!(api::Accounts::login()));
        let unless_polled =
            |own: Scoped| ["/livez", "/readyz", "/metrics"].into_iter().fold(own, Scoped::exclude);

        App::new()
            .controller(api::Accounts { store: store(), jwt: self.jwt.clone() })
            .controller(api::Employees { store: store() })
            .controller(api::Reports { store: store() })
            .controller(api::Rules { rules: self.rules.clone() })
            .controller(pages::Logins { store: store() })
            .controller(pages::Directory { store: store() })
            .controller(pages::ShowForm { store: store() })
            .controller(pages::SaveForm { store: store() })
            .controller(pages::Assets)
            .advice(pages::Frame { store: store() })
            .advice(pages::ErrorPages)
            .interceptor(RequestIds::new())
            .interceptor(unless_polled(AccessLog::new().scoped()))
            .interceptor(SecurityHeaders::new().content_security_policy(POLICY))
            .interceptor(Metrics::new())
            .interceptor(unless_polled(
                Audit { store: store() }.scoped().exclude("/assets/**").early(),
            ))
            .interceptor(logins)
            .interceptor(pages::PageHeaders)
            .authenticator(tokens)
            .authenticator(sessions.login_page(&login_page))
            .named_authenticator("partner", ApiKey::new(partners))
            .ip_list("office", &self.office)
            .url_rules(self.rules.live.clone())
            .limits(Limits::default().multipart(8 << 20))
            .sessions(self.sessions.clone())
            .views(pages::views())
            .messages(pages::messages())
            .openapi(openapi, Access::Public)
            .health(health, Access::Public)
            .prometheus_behind(Restriction::ip_list("office"))
    }
}
