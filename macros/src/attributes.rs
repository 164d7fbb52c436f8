//! Knowing the library's attributes, by the last segment of their path.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Attribute, Expr, ExprLit, Ident, Lit, Meta, parse_quote};

pub const MAPPINGS: &[&str] = &[
    "request_mapping",
    "get_mapping",
    "post_mapping",
    "put_mapping",
    "patch_mapping",
    "delete_mapping",
];
/// The other attributes that give a method of a controller its role.
pub const MEMBERS: &[&str] = &["exception_handler", "model_attribute"];
pub const OWNERS: &[&str] = &["controller", "controller_advice"];
/// The attributes that also guard a service function.
pub const GUARDS: &[&str] =
    &["secured", "pre_filter", "pre_authorize", "post_filter", "post_authorize"];
pub const VALUES: &[&str] = &["intercept", "layer", "cross_origin", "meta"];
pub const OTHERS: &[&str] = &["permit_all", "ip_restricted", "response_status"];
pub const SOURCES: &[&str] = &[
    "path_variable",
    "request_param",
    "request_header",
    "cookie_value",
    "matrix_variable",
    "request_body",
    "request_part",
    "request_attribute",
    "session_attribute",
    "model_attribute",
    "auth_user",
    "resolve",
];

/// One of the library's attributes, taken off its item.
pub struct Taken {
    pub name: Ident,
    pub arguments: TokenStream,
    /// Whether it was written `#[name = value]`, which none of them is.
    pub is_assignment: bool,
}

impl Taken {
    pub fn new(name: &str, arguments: TokenStream) -> Self {
        Self {
            name: Ident::new(name, proc_macro2::Span::call_site()),
            arguments,
            is_assignment: false,
        }
    }

    pub fn is(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.name == name)
    }
}

pub fn is_among(attribute: &Attribute, lists: &[&[&str]]) -> bool {
    let last = attribute.path().segments.last();
    last.is_some_and(|last| lists.iter().copied().flatten().any(|name| last.ident == name))
}

pub fn take(attributes: &mut Vec<Attribute>, lists: &[&[&str]]) -> Vec<Taken> {
    let taken =
        attributes.extract_if(.., |attribute| is_among(attribute, lists)).filter_map(|attribute| {
            let name = attribute.path().segments.last()?.ident.clone();
            let is_assignment = matches!(attribute.meta, Meta::NameValue(_));
            let arguments = if let Meta::List(list) = attribute.meta {
                list.tokens
            } else {
                TokenStream::new()
            };
            Some(Taken { name, arguments, is_assignment })
        });
    taken.collect()
}

const HANDLER: &str = "its signature is that of an axum-mvc handler";
const MEMBER: &str = "it is in an axum-mvc controller";

/// Left on what a macro has dealt with. An attribute of ours that expands later and finds it was
/// not recognised, so it is under another name and would be lost.
pub fn handler_mark() -> Attribute {
    parse_quote! {
        #[allow(
            clippy::needless_pass_by_value, clippy::too_many_arguments, clippy::trivially_copy_pass_by_ref,
            clippy::unused_async, clippy::unused_self, reason = #HANDLER
        )]
    }
}

/// As [`handler_mark`], for the other methods of a controller, which may still be guarded.
pub fn member_mark() -> Attribute {
    parse_quote!(#[allow(clippy::useless_attribute, reason = #MEMBER)])
}

fn has_reason(attributes: &[Attribute], reason: &str) -> bool {
    attributes.iter().any(|attribute| {
        attribute.path().is_ident("allow")
            && attribute.to_token_stream().to_string().contains(reason)
    })
}

pub fn has_handler_mark(attributes: &[Attribute]) -> bool {
    has_reason(attributes, HANDLER)
}

pub fn has_member_mark(attributes: &[Attribute]) -> bool {
    has_reason(attributes, MEMBER)
}

/// The doc comment, up to its first heading: `# Errors` and the like are for Rust callers.
pub fn doc(attributes: &[Attribute]) -> String {
    let lines = attributes.iter().filter(|attribute| attribute.path().is_ident("doc")).filter_map(
        |attribute| match &attribute.meta.require_name_value().ok()?.value {
            Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => Some(line.value()),
            _ => None,
        },
    );
    let lines: Vec<String> =
        lines.map(|line| line.strip_prefix(' ').unwrap_or(&line).to_owned()).collect();
    let end = lines.iter().position(|line| line.starts_with("# ")).unwrap_or(lines.len());
    lines[..end].join("\n").trim().to_owned()
}
