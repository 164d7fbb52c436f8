//! Knowing the library's attributes, by the last segment of their path.

use proc_macro2::TokenStream;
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
/// The access attributes that need no caller.
pub const OPENERS: &[&str] = &["permit_all", "ip_restricted"];
pub const STATUS: &[&str] = &["response_status"];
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
#[derive(Clone)]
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

    /// The attribute, as it can be written anywhere.
    pub fn written(&self) -> TokenStream {
        let (runtime, Self { name, arguments, .. }) = (crate::tokens::runtime(), self);
        quote::quote!(#[#runtime::#name(#arguments)])
    }

    pub fn is(&self, names: &[&str]) -> bool {
        names.contains(&&*self.name.to_string())
    }
}

pub fn is_among(attribute: &Attribute, lists: &[&[&str]]) -> bool {
    let last = attribute.path().segments.last().map(|last| last.ident.to_string());
    last.is_some_and(|last| lists.iter().any(|list| list.contains(&&*last)))
}

pub fn has(attributes: &[Attribute], lists: &[&[&str]]) -> bool {
    attributes.iter().any(|attribute| is_among(attribute, lists))
}

pub fn is_built_in(attribute: &Attribute) -> bool {
    is_among(attribute, &[&["doc", "cfg", "allow", "expect", "warn", "deny", "forbid"]])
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

/// Left on what a macro has dealt with. An attribute of ours that expands later and finds one was
/// not recognised, so it is under another name and would be lost.
#[derive(Clone, Copy)]
pub enum Mark {
    Handler,
    Controller,
    /// Any other method of a controller, which may still be guarded.
    Member,
    Guard,
}

impl Mark {
    fn reason(self) -> &'static str {
        match self {
            Self::Handler => "its signature is that of an axum-mvc handler",
            Self::Controller => "it is an axum-mvc controller",
            Self::Member => "it is in an axum-mvc controller",
            Self::Guard => "axum-mvc checks access before its first statement",
        }
    }

    pub fn attribute(self) -> Attribute {
        let reason = self.reason();
        match self {
            Self::Handler => parse_quote! {
                #[allow(
                    clippy::needless_pass_by_value, clippy::ptr_arg, clippy::too_many_arguments,
                    clippy::trivially_copy_pass_by_ref, clippy::unused_async, clippy::unused_self,
                    reason = #reason
                )]
            },
            Self::Guard => parse_quote!(#[allow(clippy::items_after_statements, reason = #reason)]),
            _ => parse_quote!(#[allow(clippy::useless_attribute, reason = #reason)]),
        }
    }

    pub fn is_on(self, attributes: &[Attribute]) -> bool {
        attributes.iter().any(|attribute| {
            matches!(&attribute.meta, Meta::List(list) if list.path.is_ident("allow") && list.tokens.to_string().contains(self.reason()))
        })
    }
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

pub fn is_deprecated(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("deprecated"))
}
