//! The wiring.

use std::time::Duration;

use axum_mvc::{
    Access, OpenApi, TokenSource,
    axum::http::{HeaderName, header},
    prelude::*,
    tower_http::cors::{Any, CorsLayer},
};

use crate::{
    api::{
        ArticleInPath, Articles, Comments, ErrorBodies, OneArticle, OneComment, Profiles, Users,
    },
    store::{Store, StoreError},
};

/// The API has no way to refresh a token.
const TOKEN_LIFETIME: Duration = Duration::from_hours(7 * 24);

pub fn assemble(store: &Store, jwt: Jwt, openapi_3_0: bool) -> App {
    let jwt = jwt.lifetime(TOKEN_LIFETIME).read_from([TokenSource::scheme("Token")]);
    let users = store.clone();
    let authenticator = jwt.clone().load_user(move |claims| {
        let users = users.clone();
        async move { Ok(users.user_by_subject(claims.subject()).await?) }
    });
    let openapi = OpenApi::new("Conduit", env!("CARGO_PKG_VERSION"));

    App::new()
        .controller(Users { store: store.clone(), jwt })
        .controller(Profiles { store: store.clone() })
        .controller(Articles { store: store.clone() })
        .controller(OneArticle { store: store.clone() })
        .controller(Comments { store: store.clone() })
        .controller(OneComment { store: store.clone() })
        .advice(ArticleInPath { store: store.clone() })
        .advice(ErrorBodies)
        .error::<StoreError>()
        .authenticator(authenticator)
        .cross_origin(any_front_end())
        .openapi(if openapi_3_0 { openapi.version_3_0() } else { openapi }, Access::Public)
}

/// Any origin is safe here, since a browser never attaches the token by itself.
fn any_front_end() -> CorsLayer {
    // A `*` would not cover `Authorization`.
    let headers =
        [header::AUTHORIZATION, header::CONTENT_TYPE, HeaderName::from_static("x-requested-with")];
    CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::POST, Method::PUT, Method::DELETE])
        .allow_headers(headers)
        .max_age(Duration::from_hours(1))
}
