//! The attributes and derives of `axum-mvc`. Depend on that crate, which re-exports them.

#![warn(missing_docs)]

mod attributes;
mod check;
mod conditional;
mod controller;
mod derive;
mod editor;
mod errors;
mod expand;
mod handler;
mod link;
mod manual;
mod misplaced;
mod model;
mod parse;
mod standalone;
mod tokens;

use attributes::Taken;
use proc_macro::TokenStream;

fn attribute(
    name: &str,
    arguments: TokenStream,
    item: TokenStream,
    expand: fn(Taken, proc_macro2::TokenStream) -> proc_macro2::TokenStream,
) -> TokenStream {
    let (invoked, item) =
        (Taken::new(name, arguments.into()), proc_macro2::TokenStream::from(item));
    if !editor::is_running() {
        return expand(invoked, item).into();
    }
    let compiled = expand(invoked.clone(), item.clone());
    editor::attribute(&invoked, item, compiled).into()
}

#[doc = include_str!("docs/controller.md")]
#[proc_macro_attribute]
pub fn controller(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("controller", arguments, item, |invoked, item| controller::expand(&invoked, item))
}

#[doc = include_str!("docs/controller_advice.md")]
#[proc_macro_attribute]
pub fn controller_advice(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("controller_advice", arguments, item, |invoked, item| {
        controller::expand(&invoked, item)
    })
}

#[doc = include_str!("docs/request_mapping.md")]
#[proc_macro_attribute]
pub fn request_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("request_mapping", arguments, item, handler::expand)
}

/// [`macro@request_mapping`] for GET, and with it HEAD.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/notes/{id}")]
/// async fn show(#[path_variable] id: u64) -> String {
///     format!("note {id}")
/// }
/// ```
#[proc_macro_attribute]
pub fn get_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("get_mapping", arguments, item, handler::expand)
}

/// [`macro@request_mapping`] for POST.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[post_mapping("/notes/{id}")]
/// async fn reply(#[path_variable] id: u64, #[request_body] text: String) {}
/// ```
#[proc_macro_attribute]
pub fn post_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("post_mapping", arguments, item, handler::expand)
}

/// [`macro@request_mapping`] for PUT.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[put_mapping("/notes/{id}")]
/// async fn replace(#[path_variable] id: u64, #[request_body] text: String) {}
/// ```
#[proc_macro_attribute]
pub fn put_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("put_mapping", arguments, item, handler::expand)
}

/// [`macro@request_mapping`] for PATCH.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[patch_mapping("/notes/{id}")]
/// async fn pin(#[path_variable] id: u64, #[request_param] pinned: bool) {}
/// ```
#[proc_macro_attribute]
pub fn patch_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("patch_mapping", arguments, item, handler::expand)
}

/// [`macro@request_mapping`] for DELETE.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[delete_mapping("/notes/{id}")]
/// async fn remove(#[path_variable] id: u64) {}
/// ```
#[proc_macro_attribute]
pub fn delete_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("delete_mapping", arguments, item, handler::expand)
}

#[doc = include_str!("docs/exception_handler.md")]
#[proc_macro_attribute]
pub fn exception_handler(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("exception_handler", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/model_attribute.md")]
#[proc_macro_attribute]
pub fn model_attribute(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("model_attribute", arguments, item, standalone::expand)
}

/// Replaces the 200 of a handler or an exception handler. See also [`HttpError`].
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[post_mapping("/notes")]
/// #[response_status(201)]
/// async fn create() {}
/// ```
#[proc_macro_attribute]
pub fn response_status(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("response_status", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/secured.md")]
#[proc_macro_attribute]
pub fn secured(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("secured", arguments, item, standalone::expand)
}

/// Opens a route to everyone. On a handler it lifts the controller's [`macro@secured`], and nothing
/// else: an expression beside it still applies. With `anonymous`, the caller is not even looked for.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/health")]
/// #[permit_all(anonymous)]
/// async fn health() {}
/// ```
#[proc_macro_attribute]
pub fn permit_all(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("permit_all", arguments, item, standalone::expand)
}

/// Opens a route only to these addresses and networks, or to those of `App::ip_list`.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/metrics")]
/// #[ip_restricted("192.0.2.0/24", list = "office")]
/// async fn metrics() {}
/// ```
#[proc_macro_attribute]
pub fn ip_restricted(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("ip_restricted", arguments, item, standalone::expand)
}

/// Requires a condition over the parameters, `self` and `principal`, the caller. It may `.await`. As
/// [`macro@secured`] does, it guards a route or a service function. A `message` is the 403's detail.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/users/{name}")]
/// #[pre_authorize(name == principal.name(), message = "this is not your profile")]
/// async fn profile(#[path_variable] name: &str) {}
/// ```
#[proc_macro_attribute]
pub fn pre_authorize(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("pre_authorize", arguments, item, standalone::expand)
}

/// As [`macro@pre_authorize`], after the call, on the value inside any `Result` or `Option`. An owned
/// parameter that it names is cloned before the call.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/owner")]
/// #[post_authorize(|owner| owner == principal.name())]
/// async fn owner() -> Option<String> {
///     Some("42".into())
/// }
/// ```
#[proc_macro_attribute]
pub fn post_authorize(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("post_authorize", arguments, item, standalone::expand)
}

/// Drops the items of a parameter that fail a test, before the call. See [`macro@pre_authorize`].
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[delete_mapping("/notes")]
/// #[pre_filter(ids, |id| *id < 10 || principal.has_role("admin"))]
/// async fn remove(#[request_param] ids: Vec<u32>) {}
/// ```
#[proc_macro_attribute]
pub fn pre_filter(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("pre_filter", arguments, item, standalone::expand)
}

/// Drops the items of the result that fail a test. See [`macro@pre_authorize`].
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/actions")]
/// #[post_filter(|action| principal.has_permission(action))]
/// async fn actions() -> Vec<&'static str> {
///     vec!["read", "write"]
/// }
/// ```
#[proc_macro_attribute]
pub fn post_filter(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("post_filter", arguments, item, standalone::expand)
}

/// Runs an `Interceptor` around a handler, or around all of a controller's. The expression is
/// evaluated once, with `self` in scope.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// struct Audit;
///
/// impl Interceptor for Audit {}
///
/// #[post_mapping("/transfers")]
/// #[intercept(Audit)]
/// async fn transfer() {}
/// ```
#[proc_macro_attribute]
pub fn intercept(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("intercept", arguments, item, standalone::expand)
}

/// Wraps a handler, or all of a controller's at once, in a tower layer. It runs after the access check
/// and before the expression attributes, and its errors go to the exception handlers.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[post_mapping("/notes")]
/// #[layer(axum::extract::DefaultBodyLimit::max(1024))]
/// async fn create(#[request_body] text: String) {}
/// ```
#[proc_macro_attribute]
pub fn layer(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("layer", arguments, item, standalone::expand)
}

/// Answers preflights with tower-http's `CorsLayer`, before any access check, and puts its headers on
/// every response, errors included. A handler's policy replaces its controller's.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/rates")]
/// #[cross_origin(axum_mvc::tower_http::cors::CorsLayer::permissive())]
/// async fn rates() {}
/// ```
#[proc_macro_attribute]
pub fn cross_origin(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("cross_origin", arguments, item, standalone::expand)
}

/// Attaches a value of your own, which an interceptor reads with `exchange.handler()?.meta::<T>()`.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// struct Cost(u32);
///
/// #[get_mapping("/report")]
/// #[meta(Cost(10))]
/// async fn report() {}
/// ```
#[proc_macro_attribute]
pub fn meta(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("meta", arguments, item, standalone::expand)
}

/// Lists free functions that have a mapping, for `App::routes`. Name one from another module by its
/// path, `notes::list`: importing the function does not import its mapping.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/ping")]
/// async fn ping() {}
///
/// App::new().routes(routes![ping]).build().unwrap();
/// ```
#[proc_macro]
pub fn routes(input: TokenStream) -> TokenStream {
    let expand = if editor::is_running() { editor::routes } else { handler::routes };
    expand(input.into()).into()
}

#[doc = include_str!("docs/link_to.md")]
#[proc_macro]
pub fn link_to(input: TokenStream) -> TokenStream {
    let expand = if editor::is_running() { editor::link_to } else { link::expand };
    expand(input.into()).into()
}

#[doc = include_str!("docs/derive_extract.md")]
#[proc_macro_derive(
    Extract,
    attributes(
        extract,
        path_variable,
        request_param,
        request_header,
        cookie_value,
        matrix_variable,
        request_body,
        request_part,
        request_attribute,
        session_attribute,
        model_attribute,
        auth_user,
        resolve,
        valid
    )
)]
pub fn derive_extract(input: TokenStream) -> TokenStream {
    derive::expand(input.into(), derive::extract::impls).into()
}

#[doc = include_str!("docs/derive_http_error.md")]
#[proc_macro_derive(HttpError, attributes(response_status))]
pub fn derive_http_error(input: TokenStream) -> TokenStream {
    derive::expand(input.into(), derive::http_error::impls).into()
}

#[doc = include_str!("docs/derive_principal.md")]
#[proc_macro_derive(Principal, attributes(principal))]
pub fn derive_principal(input: TokenStream) -> TokenStream {
    derive::expand(input.into(), derive::principal::impls).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn __manual(_: TokenStream) -> TokenStream {
    manual::expand().into()
}
