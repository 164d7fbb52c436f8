//! Who is calling, and whether they may.

mod api_key;
mod authenticator;
#[cfg(feature = "password")]
mod basic;
#[cfg(any(feature = "jwks", feature = "redis-tls"))]
pub(crate) mod certificates;
mod cross_site;
mod gate;
mod guard;
#[cfg(feature = "jwt")]
mod jwt;
mod layers;
#[cfg(feature = "password")]
pub mod password;
mod private_answer;
mod roles;
mod rule;
mod source;
#[cfg(feature = "testing")]
pub mod testing;
mod token;
mod url_rules;

pub use api_key::ApiKey;
pub use authenticator::Authenticator;
pub(crate) use authenticator::{Authenticators, Registered};
#[cfg(feature = "password")]
pub use basic::Basic;
pub(crate) use cross_site::TrustedOrigins;
pub(crate) use gate::Gate;
pub use guard::{Sieve, authorize, guarded_caller, principal, require};
#[cfg(feature = "jwks")]
pub use jwt::Jwks;
#[cfg(feature = "jwt")]
pub(crate) use jwt::ensure_crypto_provider;
#[cfg(feature = "jwt")]
pub use jwt::{Claims, Jwt, JwtKey, MemoryRevocations, Revocations};
pub use layers::{AuthLayer, AuthUser, Checked, SecuredLayer};
pub(crate) use private_answer::{NoCacheControl, PrivateAnswer};
pub use roles::Roles;
pub use rule::{Access, Rule};
#[cfg(feature = "openapi")]
pub(crate) use source::Place;
pub use source::TokenSource;
pub use token::Token;
#[cfg(feature = "sessions")]
pub(crate) use token::{Lookup, lookup};
pub(crate) use url_rules::Mapped;
pub use url_rules::{UrlRule, UrlRules};
