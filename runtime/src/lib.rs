//! Spring MVC's annotation model for axum: annotated handlers, binding, security, interceptors and
//! exception handlers, checked before the server starts.
//!
//! ```
//! use axum_mvc::prelude::*;
//!
//! struct Employees {
//!     names: Vec<String>,
//! }
//!
//! #[controller("/employees")]
//! impl Employees {
//!     #[get_mapping("/{id}")]
//!     #[secured("read_employee")]
//!     async fn show(&self, #[path_variable] id: usize) -> Option<String> {
//!         self.names.get(id).cloned()
//!     }
//! }
//!
//! let router: axum::Router = App::new()
//!     .controller(Employees { names: Vec::new() })
//!     .authenticator(Jwt::hs256("at least thirty-two bytes of secret")?)
//!     .build()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The [guide](manual::guide) builds a small service in a quarter of an hour, and the
//! [recipes](manual::recipes) answer the next questions. The [manual] has a page for each topic.
//! Among the items, start at [`App`], [`macro@controller`] and [`macro@request_mapping`].
//!
//! # Features
//! | feature | adds |
//! | --- | --- |
//! | `jwt` (default) | `Jwt` and revocations |
//! | `garde` (default) | `#[valid]` on types with garde's rules |
//! | `multipart` (default) | multipart forms, `#[request_part]` and `UploadedFile` |
//! | `jwks` | an identity provider's keys, by URL or OpenID discovery |
//! | `password` | `Basic`, and Argon2 hashing |
//! | `sessions` | `Sessions`, `SessionAuth`, `Flash`, `#[session_attribute]` |
//! | `redis` | `RedisStore`, for sessions, revocations and rate limits |
//! | `views` | `View`, on MiniJinja |
//! | `i18n` | `Messages` and `Locale`: texts, faults and problems in the request's language, on Fluent |
//! | `openapi` | `OpenApi`, and a page that shows it |
//! | `tls` | `Tls`, for HTTPS |
//! | `metrics` | `Metrics`, and a route for Prometheus |
//! | `validator` | `#[valid]` on types with validator's rules |
//! | `jiff`, `chrono` | `format = "…"` for their dates and times |
//! | `full` | all of the above |
//! | `redis-tls` | `rediss://` URLs for `RedisStore` |
//! | `testing` | a client for your tests, which can act as any caller |

#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

extern crate self as axum_mvc;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
mod app;
mod binding;
mod description;
mod error;
mod exchange;
#[cfg(feature = "i18n")]
mod i18n;
mod interceptor;
mod link;
#[cfg(feature = "openapi")]
mod openapi;
mod operations;
mod pipeline;
mod probe;
mod recording;
#[cfg(feature = "redis")]
mod redis_store;
mod response;
mod routing;
mod security;
mod server;
#[cfg(feature = "sessions")]
mod session;
#[cfg(feature = "testing")]
pub mod testing;
mod view;

// `pub mod manual`, from the folder of that name. Its code is tested in the crate `axum-mvc-tests`.
#[cfg(all(doc, not(doctest)))]
axum_mvc_macros::__manual!();

pub use app::{Advice, App, BuildError, Controller, Restriction, RouteRow, RouteTable, Routes};
pub use axum;
pub use axum_mvc_macros::*;
#[cfg(feature = "multipart")]
pub use binding::UploadedFile;
pub use binding::{ArgumentResolver, Submitted};
#[cfg(feature = "chrono")]
pub use chrono;
pub use description::{Describe, Description};
pub use error::{
    AccessDenied, BindErrors, ConfigError, Exception, Fault, HttpError, NoMapping, Panic, Problem,
    Source, Unauthenticated,
};
pub use exchange::{
    AttributeKey, AttributeName, Caller, Exchange, ForwardedHeader, HandlerInfo, Identity, Limits,
    Origin, Parameters, Principal, RequestAttributes, RequestContext, Shutdown,
};
#[cfg(feature = "garde")]
pub use garde;
#[cfg(feature = "i18n")]
pub use i18n::{Locale, Messages};
pub use interceptor::{
    Flow, InterceptLayer, Intercepted, Interceptor, IntoScoped, Outcome, Scoped,
};
#[cfg(feature = "jiff")]
pub use jiff;
#[cfg(feature = "jwt")]
pub use jsonwebtoken;
pub use link::Link;
#[cfg(feature = "metrics")]
pub use metrics;
#[cfg(feature = "views")]
pub use minijinja;
#[cfg(feature = "openapi")]
pub use openapi::OpenApi;
#[cfg(feature = "metrics")]
pub use operations::Metrics;
pub use operations::{
    AccessLog, ETags, Health, Preconditions, RateLimit, RateLimitStore, RateLimited, RequestIds,
    RequiredPreconditions, Revision, SecurityHeaders,
};
#[cfg(feature = "redis")]
pub use redis_store::RedisStore;
pub use response::{Created, Forward, LocalRedirect};
pub use routing::TrailingSlash;
#[cfg(feature = "openapi")]
pub use schemars;
#[cfg(feature = "jwks")]
pub use security::Jwks;
pub use security::{
    Access, ApiKey, AuthLayer, AuthUser, Authenticator, Checked, Roles, Rule, SecuredLayer, Token,
    TokenSource, UrlRule, UrlRules,
};
#[cfg(feature = "password")]
pub use security::{Basic, password};
#[cfg(feature = "jwt")]
pub use security::{Claims, Jwt, JwtKey, MemoryRevocations, Revocations};
#[cfg(feature = "tls")]
pub use server::Tls;
pub use server::{Listener, Server};
#[cfg(feature = "sessions")]
pub use session::{Flash, Login, SessionAuth, Sessions};
pub use tower;
pub use tower_http;
#[cfg(feature = "sessions")]
pub use tower_sessions::{self, Session};
#[cfg(feature = "validator")]
pub use validator;
#[cfg(feature = "views")]
pub use view::{View, Views};

/// The names that nearly every file with a handler uses: `use axum_mvc::prelude::*`.
///
/// Only this module is safe to import by a glob: the crate's root gains names, which may clash with yours.
pub mod prelude {
    pub use axum::{
        self,
        extract::State,
        http::{Method, StatusCode},
        response::{IntoResponse, Response},
    };
    pub use axum_mvc_macros::{
        Extract, HttpError, Principal, controller, controller_advice, cross_origin, delete_mapping,
        exception_handler, get_mapping, intercept, ip_restricted, layer, meta, model_attribute,
        patch_mapping, permit_all, post_authorize, post_filter, post_mapping, pre_authorize,
        pre_filter, put_mapping, request_mapping, response_status, routes, secured,
    };

    #[cfg(feature = "multipart")]
    pub use crate::UploadedFile;
    pub use crate::{
        AccessDenied, App, ArgumentResolver, AttributeKey, Authenticator, BindErrors, Caller,
        Exception, Exchange, Flow, Forward, Interceptor, LocalRedirect, Outcome, Problem,
        RequestAttributes, RequestContext, Unauthenticated, attribute_key, error::HttpError,
        exchange::Principal,
    };
    #[cfg(feature = "jwt")]
    pub use crate::{Claims, Jwt};
}
