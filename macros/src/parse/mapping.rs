//! The arguments of the mapping attributes, `#[controller]` and `#[controller_advice]`.

use axum_mvc_pattern::{Condition, MediaRange, Pattern, SyntaxError};
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Expr, ExprLit, Lit, LitStr};

use super::arguments::{Argument, arguments, items, refuse_repeats, string};
use crate::{
    attributes::Taken,
    errors::{fail, suggest},
    model::Mapping,
};

const OPTIONS: &[&str] = &[
    "method", "params", "headers", "consumes", "produces", "host", "state", "name", "tag",
    "hidden", "errors",
];
const METHODS: &[&str] =
    &["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "CONNECT", "QUERY"];

pub fn mapping(attribute: &Taken) -> syn::Result<Mapping> {
    let fixed = attribute
        .name
        .to_string()
        .strip_suffix("_mapping")
        .filter(|method| *method != "request")
        .map(str::to_uppercase);
    let mut mapping = Mapping {
        fixed: fixed.is_some(),
        methods: fixed.into_iter().collect(),
        ..Mapping::default()
    };
    let arguments = arguments(attribute)?;
    refuse_repeats(&arguments)?;
    for argument in arguments {
        match (&*argument.word(), argument) {
            ("", Argument::Bare(paths)) => {
                mapping.paths.extend(checked(paths.into_token_stream(), "path", Pattern::parse)?)
            }
            ("method", method) if mapping.fixed => {
                return fail(
                    method,
                    format!(
                        "#[{}] fixes the method; drop this, or use #[request_mapping]",
                        attribute.name
                    ),
                );
            }
            ("method", Argument::Assigned(_, value)) => {
                mapping.methods = items(value)?.iter().map(method).collect::<Result<_, _>>()?
            }
            ("params", Argument::Assigned(_, value)) => {
                mapping.params = checked(value, "condition", Condition::parse)?
            }
            ("headers", Argument::Assigned(_, value)) => {
                mapping.headers = checked(value, "condition", Condition::parse_header)?
            }
            ("consumes", Argument::Assigned(_, value)) => {
                mapping.consumes = checked(value, "media type", MediaRange::parse)?
            }
            ("produces", Argument::Assigned(_, value)) => {
                mapping.produces = checked(value, "media type", MediaRange::parse)?
            }
            ("host", Argument::Assigned(_, value)) => {
                mapping.hosts = checked(value, "host", Pattern::parse_host)?
            }
            ("state", Argument::Assigned(_, value)) => mapping.state = Some(syn::parse2(value)?),
            ("name", name) if attribute.name == "controller" => {
                return fail(
                    name,
                    "a name belongs to one handler; put it on a mapping, or write `tag = …` to name the controller in OpenAPI",
                );
            }
            ("name", Argument::Assigned(_, value)) => mapping.name = Some(name(&value)?),
            ("name", other) => {
                return fail(other, "`name` is not written like this; write `name = …`");
            }
            ("tag", Argument::Assigned(_, value)) => {
                mapping.tags = items(value)?.iter().map(tag).collect::<Result<_, _>>()?
            }
            ("hidden", Argument::Bare(_)) => mapping.hidden = true,
            ("errors", Argument::Assigned(_, value)) => mapping.errors = Some(statuses(value)?),
            ("value" | "path", Argument::Assigned(key, value)) => {
                return fail(
                    &key,
                    format!("the path takes no `{key} =`; write #[{}({value})]", attribute.name),
                );
            }
            (word, Argument::Bare(bare)) if METHODS.contains(&word) => {
                return fail(bare, format!("write `method = {word}`"));
            }
            (word, Argument::Bare(constant)) if word.to_uppercase() == word => {
                drop(string(&constant)?)
            }
            (_, other) => return other.unknown(&attribute.name, OPTIONS),
        }
    }
    Ok(mapping)
}

fn checked<T>(
    value: TokenStream,
    what: &str,
    parse: fn(&str) -> Result<T, SyntaxError>,
) -> syn::Result<Vec<LitStr>> {
    let check = |item: &Expr| {
        let literal = string(item)?;
        match parse(&literal.value()) {
            Ok(_) => Ok(literal),
            Err(error) => {
                fail(&literal, format!("the {what} `{}` is malformed: {error}", literal.value()))
            }
        }
    };
    items(value)?.iter().map(check).collect()
}

/// Generators make a function's name of it.
fn name(value: &TokenStream) -> syn::Result<LitStr> {
    let literal = string(value)?;
    let text = literal.value();
    let is_plain = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || "_-.:".contains(c));
    match is_plain {
        true => Ok(literal),
        false => fail(
            literal,
            "a name starts with a letter, and has only letters, digits, `_`, `-`, `.` and `:`",
        ),
    }
}

fn tag(item: &Expr) -> syn::Result<LitStr> {
    match string(item)? {
        tag if tag.value().trim().is_empty() => {
            fail(tag, "this tag is empty; fill it or leave the option out")
        }
        tag => Ok(tag),
    }
}

/// An empty list says that the error type adds no status.
fn statuses(value: TokenStream) -> syn::Result<Vec<u16>> {
    if matches!(syn::parse2(value.clone()), Ok(Expr::Array(list)) if list.elems.is_empty()) {
        return Ok(Vec::new());
    }
    let status = |item: &Expr| match item {
        Expr::Lit(ExprLit { lit: Lit::Int(code), .. }) => match code.base10_parse() {
            Ok(status @ 400..600) => Ok(status),
            _ => fail(code, "an error's status must be from 400 to 599"),
        },
        _ => fail(item, "write each status as a number: `errors = [404, 409]`"),
    };
    items(value)?.iter().map(status).collect()
}

/// A standard method by name, or any other as a string.
fn method(item: &Expr) -> syn::Result<String> {
    if let Ok(literal) = string(item) {
        let name = literal.value();
        let is_token = !name.is_empty() && name.chars().all(|c| c.is_ascii_uppercase() || c == '-');
        return if is_token {
            Ok(name)
        } else {
            fail(literal, "a method is written in capitals, such as GET or \"PROPFIND\"")
        };
    }
    match item {
        Expr::Path(path) => {
            match path.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default() {
                name if METHODS.contains(&&*name) => Ok(name),
                name => fail(
                    item,
                    format!("`{name}` is not an HTTP method; {}", suggest(&name, METHODS)),
                ),
            }
        }
        Expr::Field(field) => fail(
            item,
            format!("write the method alone: `method = {}`", field.member.to_token_stream()),
        ),
        _ => fail(item, "write a method, such as GET, or a list: [GET, POST]"),
    }
}

pub fn advice_targets(attribute: &Taken) -> syn::Result<Vec<Expr>> {
    let target = |argument| match argument {
        Argument::Assigned(key, value) if key == "controllers" => items(value),
        other => other.unknown(&attribute.name, &["controllers"]),
    };
    Ok(arguments(attribute)?.into_iter().map(target).collect::<syn::Result<Vec<_>>>()?.concat())
}
