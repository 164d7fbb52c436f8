//! Reporting an attribute that cannot apply, so that it is the only error.
//!
//! The item is always emitted, without the attributes that would fail in their turn.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{
    Attribute, FnArg, Ident, ItemFn, Signature,
    parse::{ParseStream, Parser},
};

use crate::{
    attributes::{self, GUARDS, MAPPINGS, MEMBERS, Mark, OPENERS, OWNERS, SOURCES, Taken, VALUES},
    errors::closest,
    expand, parse,
};

fn error(at: &Ident, message: &str) -> TokenStream {
    syn::Error::new_spanned(at, message).to_compile_error()
}

pub fn of_item(attribute: &Taken, item: &TokenStream, message: &str) -> TokenStream {
    let without_ours = |input: ParseStream<'_>| {
        let (mut others, rest) = (Attribute::parse_outer(input)?, input.parse::<TokenStream>()?);
        attributes::take(&mut others, &[OWNERS, MAPPINGS, GUARDS, OPENERS, VALUES]);
        Ok(quote!(#(#others)* #rest))
    };
    let mut tokens = error(&attribute.name, message);
    tokens.extend(without_ours.parse2(item.clone()).unwrap_or_else(|_| item.clone()));
    tokens
}

/// It may be named in `routes!`, so it gets an empty description.
pub fn of_function(at: &Ident, mut function: ItemFn, message: &str) -> TokenStream {
    let is_described = Mark::Handler.is_on(&function.attrs) || function.sig.receiver().is_some();
    make_plain(&mut function.attrs, &mut function.sig);
    let mut tokens = error(at, message);
    function.to_tokens(&mut tokens);
    tokens.extend((!is_described).then(|| expand::description(&function, &TokenStream::new())));
    tokens
}

/// An attribute that is not the compiler's may be one of ours, misspelt or renamed.
pub fn make_plain(attributes: &mut Vec<Attribute>, signature: &mut Signature) {
    attributes.retain(attributes::is_built_in);
    parse::strip(attributes, signature);
}

pub fn renamed(attribute: &Taken) -> String {
    format!(
        "this attribute is known only by its own name, so under another it would be lost; write #[{}]",
        attribute.name
    )
}

/// A function with `#[request_param]` and no mapping was meant to be a handler.
pub fn missing_mapping(attributes: &[Attribute], signature: &Signature) -> Option<(Ident, String)> {
    let has_source = |input: &FnArg| matches!(input, FnArg::Typed(typed) if attributes::has(&typed.attrs, &[SOURCES]));
    if !signature.inputs.iter().any(has_source) || attributes::has(attributes, &[MEMBERS]) {
        return None;
    }
    let misspelt = attributes.iter().find_map(|attribute| {
        let name = attribute.path().get_ident()?;
        let meant = closest(&name.to_string(), MAPPINGS)
            .or_else(|| MAPPINGS.iter().copied().find(|own| *own == format!("{name}_mapping")))?;
        Some((name.clone(), format!("a mapping is known only by its own name; write #[{meant}]")))
    });
    let message = "this function has a handler's parameters and no mapping; add one, such as #[get_mapping(\"/path\")]";
    Some(misspelt.unwrap_or_else(|| (signature.ident.clone(), message.to_owned())))
}
