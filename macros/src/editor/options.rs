//! Hints for the names of attributes and for their options.
//!
//! A name is written as a field in a struct literal, so the editor offers the struct's fields for
//! it and shows their documentation.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

use super::{
    attribute::{arguments, is_punct, list, stream},
    spans::{nowhere, runtime, vocabulary},
};
use crate::attributes::{MAPPINGS, Taken};

/// Ties an attribute's name to the macro of that name.
pub fn macro_name(name: &Ident) -> TokenStream {
    let runtime = runtime();
    hint!({ use #runtime::#name as _; })
}

/// For an attribute on an `impl` or a function.
pub fn of_item(attribute: &Taken) -> TokenStream {
    let known = match &*attribute.name.to_string() {
        "controller" => Some("Controller"),
        "controller_advice" => Some("ControllerAdvice"),
        "request_mapping" => Some("RequestMapping"),
        _ if attribute.is(MAPPINGS) => Some("Mapping"),
        "model_attribute" => Some("ModelAttribute"),
        "secured" => Some("Secured"),
        "permit_all" => Some("PermitAll"),
        "ip_restricted" => Some("IpRestricted"),
        _ => None,
    };
    all(known, attribute.arguments.clone())
}

/// For an attribute on a parameter. `None` is `#[]`.
pub fn of_parameter(attribute: Option<&Taken>) -> TokenStream {
    let name = field("Parameter", attribute.map(|attribute| &attribute.name));
    let Some(attribute) = attribute else { return name };
    let known = match &*attribute.name.to_string() {
        "path_variable" | "request_param" | "request_header" | "cookie_value" => Some("Named"),
        "matrix_variable" => Some("MatrixVariable"),
        "valid" => Some("Valid"),
        _ => None,
    };
    let options = all(known, attribute.arguments.clone());
    hint!(#name #options)
}

/// `known` names the struct of the options. Without one, the arguments are expressions.
fn all(known: Option<&str>, tokens: TokenStream) -> TokenStream {
    let tokens = list(tokens);
    let each = |argument| known.map_or_else(|| expression(argument), |known| one(known, argument));
    arguments(&tokens).into_iter().map(each).collect()
}

pub fn one(known: &str, argument: &[TokenTree]) -> TokenStream {
    let (key, value) = match argument {
        [] => return field(known, None),
        // A word in capitals is a constant.
        [TokenTree::Ident(key)] if !key.to_string().starts_with(char::is_uppercase) => {
            (key, TokenStream::new())
        }
        [TokenTree::Ident(key), TokenTree::Group(inner)] => {
            let is_bounded = key == "length" || key == "range";
            (key, all(Some(if is_bounded { "Bounds" } else { known }), inner.stream()))
        }
        [TokenTree::Ident(key), sign, tokens @ ..] if is_punct(sign, '=') => {
            (key, value(key, tokens))
        }
        _ => return expression(argument),
    };
    let key = field(known, Some(key));
    hint!(#key #value)
}

fn value(key: &Ident, tokens: &[TokenTree]) -> TokenStream {
    let key = key.to_string();
    let item = |item: &[TokenTree]| {
        let word = |known| match item {
            [] => field(known, None),
            [TokenTree::Ident(word)] => field(known, Some(word)),
            _ => expression(item),
        };
        match &*key {
            "method" => word("Method"),
            "scope" => word("Scope"),
            "context" => expression(&list(hint!(&(#(#item)*)))),
            "state" | "controllers" => {
                let ty = stream(item);
                hint!(let _: (#ty);)
            }
            _ => expression(item),
        }
    };
    match tokens {
        [TokenTree::Group(items)] if items.delimiter() == Delimiter::Bracket && key != "state" => {
            arguments(&list(items.stream())).into_iter().map(item).collect()
        }
        _ => item(tokens),
    }
}

fn field(of: &str, name: Option<&Ident>) -> TokenStream {
    let (vocabulary, of) = (vocabulary(), Ident::new(of, nowhere()));
    let fields = match name {
        Some(name) => hint!(#name: #vocabulary::any(), ..#vocabulary::any()),
        // The editor looks for the literal by the length that it has with a name, so this one
        // must be no shorter.
        None => hint!(..#vocabulary::any::<#vocabulary::#of>()),
    };
    hint!(let _ = #vocabulary::#of { #fields };)
}

/// In braces, where the editor's parser finds its way again after an unfinished expression.
pub fn expression(tokens: &[TokenTree]) -> TokenStream {
    hint!(let _ = { #(#tokens)* };)
}
