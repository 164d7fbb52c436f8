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
#[doc(alias(
    "path_variable",
    "request_param",
    "request_header",
    "cookie_value",
    "matrix_variable"
))]
#[doc(alias("request_body", "request_part", "request_attribute", "session_attribute"))]
#[doc(alias("auth_user", "resolve", "valid"))]
#[proc_macro_attribute]
pub fn request_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("request_mapping", arguments, item, handler::expand)
}

/// Maps GET and HEAD requests to a function.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/notes/{id}")]
/// async fn show(#[path_variable] id: u64) -> String {
///     format!("note {id}")
/// }
/// ```
///
/// It takes the options of [`macro@request_mapping`] except `method`, and the same
/// [parameters](macro@request_mapping#parameters).
#[proc_macro_attribute]
pub fn get_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("get_mapping", arguments, item, handler::expand)
}

/// Maps POST requests to a function.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[post_mapping("/notes/{id}")]
/// async fn reply(#[path_variable] id: u64, #[request_body] text: String) {}
/// ```
///
/// It takes the options of [`macro@request_mapping`] except `method`, and the same
/// [parameters](macro@request_mapping#parameters).
#[proc_macro_attribute]
pub fn post_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("post_mapping", arguments, item, handler::expand)
}

/// Maps PUT requests to a function.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[put_mapping("/notes/{id}")]
/// async fn replace(#[path_variable] id: u64, #[request_body] text: String) {}
/// ```
///
/// It takes the options of [`macro@request_mapping`] except `method`, and the same
/// [parameters](macro@request_mapping#parameters).
#[proc_macro_attribute]
pub fn put_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("put_mapping", arguments, item, handler::expand)
}

/// Maps PATCH requests to a function.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[patch_mapping("/notes/{id}")]
/// async fn pin(#[path_variable] id: u64, #[request_param] pinned: bool) {}
/// ```
///
/// It takes the options of [`macro@request_mapping`] except `method`, and the same
/// [parameters](macro@request_mapping#parameters).
#[proc_macro_attribute]
pub fn patch_mapping(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("patch_mapping", arguments, item, handler::expand)
}

/// Maps DELETE requests to a function.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[delete_mapping("/notes/{id}")]
/// async fn remove(#[path_variable] id: u64) {}
/// ```
///
/// It takes the options of [`macro@request_mapping`] except `method`, and the same
/// [parameters](macro@request_mapping#parameters).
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

/// Replaces the 200 of a handler or an exception handler.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[post_mapping("/notes")]
/// #[response_status(201)]
/// async fn create() {}
/// ```
///
/// It takes a number from 200 to 599, or a constant such as `StatusCode::CREATED`. To give an error
/// type a status, see [`HttpError`].
#[proc_macro_attribute]
pub fn response_status(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("response_status", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/secured.md")]
#[proc_macro_attribute]
pub fn secured(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("secured", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/permit_all.md")]
#[proc_macro_attribute]
pub fn permit_all(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("permit_all", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/ip_restricted.md")]
#[proc_macro_attribute]
pub fn ip_restricted(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("ip_restricted", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/pre_authorize.md")]
#[proc_macro_attribute]
pub fn pre_authorize(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("pre_authorize", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/post_authorize.md")]
#[proc_macro_attribute]
pub fn post_authorize(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("post_authorize", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/pre_filter.md")]
#[proc_macro_attribute]
pub fn pre_filter(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("pre_filter", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/post_filter.md")]
#[proc_macro_attribute]
pub fn post_filter(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("post_filter", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/intercept.md")]
#[proc_macro_attribute]
pub fn intercept(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("intercept", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/layer.md")]
#[proc_macro_attribute]
pub fn layer(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("layer", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/cross_origin.md")]
#[proc_macro_attribute]
pub fn cross_origin(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("cross_origin", arguments, item, standalone::expand)
}

#[doc = include_str!("docs/meta.md")]
#[proc_macro_attribute]
pub fn meta(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute("meta", arguments, item, standalone::expand)
}

/// Lists free functions that have a mapping, for `App::routes`.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/ping")]
/// async fn ping() {}
///
/// App::new().routes(routes![ping]).build().unwrap();
/// ```
///
/// Name a function of another module by its path, as in `notes::list`. Importing the function does not
/// import its mapping.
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
