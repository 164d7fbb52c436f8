//! Taking a type apart, as far as its spelling shows.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    GenericArgument, PathArguments, ReturnType, Signature, Type, TypeReference,
    parse_quote_spanned, spanned::Spanned,
};

use crate::{
    model::{Loan, Output, Passing, TypeParts},
    tokens::erase_lifetimes,
};

pub fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(inner) => bare(&inner.elem),
        other => other,
    }
}

/// The type arguments, if the path ends in this name.
pub fn arguments_of<'a>(ty: &'a Type, name: &str) -> Option<Vec<&'a Type>> {
    let Type::Path(path) = bare(ty) else { return None };
    let last = path.path.segments.last().filter(|last| last.ident == name)?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return Some(Vec::new()) };
    Some(
        arguments
            .args
            .iter()
            .filter_map(
                |argument| if let GenericArgument::Type(ty) = argument { Some(ty) } else { None },
            )
            .collect(),
    )
}

pub fn is_named(ty: &Type, name: &str) -> bool {
    arguments_of(ty, name).is_some()
}

/// The name in a type, for an error to point at: one span cannot cover several tokens.
pub fn focus(ty: &Type) -> Span {
    match bare(ty) {
        Type::Reference(reference) => focus(&reference.elem),
        Type::Path(path) => path.path.segments.last().map_or(ty.span(), |last| last.ident.span()),
        other => other.span(),
    }
}

fn is_loan(reference: &TypeReference) -> bool {
    reference.lifetime.as_ref().is_none_or(|lifetime| lifetime.ident != "static")
}

pub fn type_parts(declared: &Type) -> TypeParts {
    let declared = &without_lifetimes(declared.clone());
    let handed = arguments_of(declared, "Result")
        .filter(|arguments| arguments.len() == 2 && is_named(arguments[1], "BindErrors"));
    let whole = handed.as_ref().map_or(declared, |arguments| arguments[0]);
    let optional = arguments_of(whole, "Option").and_then(|arguments| arguments.first().copied());
    let span = whole.span();
    let (inner, passing): (Type, _) = match bare(optional.unwrap_or(whole)) {
        Type::Reference(reference) if is_loan(reference) => match bare(&reference.elem) {
            Type::Slice(syn::TypeSlice { elem, .. }) => {
                (parse_quote_spanned!(span=> ::std::vec::Vec<#elem>), Passing::Slice)
            }
            text if is_named(text, "str") => {
                (parse_quote_spanned!(span=> ::std::string::String), Passing::Slice)
            }
            other => (other.clone(), Passing::Reference),
        },
        other => (other.clone(), Passing::Value),
    };
    let owned = match (optional, passing) {
        (_, Passing::Value) => whole.clone(),
        (Some(_), _) => parse_quote_spanned!(span=> ::std::option::Option<#inner>),
        (None, _) => inner.clone(),
    };
    let (optional, handed) = (optional.is_some(), handed.is_some());
    TypeParts { owned, inner, optional, passing, handed, declared: None }
}

/// A function's own lifetimes cannot be named outside it.
fn without_lifetimes(ty: Type) -> Type {
    syn::parse2(erase_lifetimes(&ty)).unwrap_or(ty)
}

pub fn output(signature: &Signature) -> Output {
    let ReturnType::Type(_, written) = &signature.output else {
        let span = signature.ident.span();
        let (ty, parts) = (syn::parse_quote!(()), Vec::new());
        return Output { ty, span, error_span: span, loan: None, is_opaque: false, parts };
    };
    let (mut value, mut error_span) = (&**written, focus(written));
    while let Some(arguments) = arguments_of(value, "Result").or(arguments_of(value, "Option"))
        && let Some(first) = arguments.first()
    {
        (value, error_span) = (first, arguments.get(1).map_or(error_span, |error| focus(error)));
    }
    let loan = match bare(value) {
        Type::Reference(reference) if is_loan(reference) => Some(match bare(&reference.elem) {
            Type::Slice(bytes) if is_named(&bytes.elem, "u8") => Loan::Body,
            text if is_named(text, "str") => Loan::Body,
            _ => Loan::Other,
        }),
        _ => None,
    };
    let mut ty = (**written).clone();
    let response: Type = parse_quote_spanned!(Span::mixed_site()=> __mvc::Response);
    replace_opaque(&mut ty, &response);
    let mut parts: Vec<Type> = match bare(value) {
        Type::Tuple(tuple) => tuple.elems.iter().cloned().map(without_lifetimes).collect(),
        _ => Vec::new(),
    };
    parts.pop();
    parts.retain(|part| !is_opaque(part.to_token_stream()));
    let is_opaque = is_opaque(written.to_token_stream());
    Output { ty: without_lifetimes(ty), span: focus(value), error_span, loan, is_opaque, parts }
}

/// A `!` is the never type, or a macro that may hide an `impl`.
fn is_opaque(ty: TokenStream) -> bool {
    ty.into_iter().any(|token| match token {
        TokenTree::Group(group) => is_opaque(group.stream()),
        TokenTree::Ident(word) => word == "impl",
        TokenTree::Punct(sign) => sign.as_char() == '!',
        TokenTree::Literal(_) => false,
    })
}

/// A return type in a form that can be named inside its function.
pub fn inferable(ty: &Type) -> Type {
    let mut ty = ty.clone();
    replace_opaque(&mut ty, &syn::parse_quote!(_));
    ty
}

fn replace_opaque(ty: &mut Type, with: &Type) {
    match ty {
        Type::ImplTrait(_) | Type::Never(_) => *ty = with.clone(),
        Type::Group(group) => replace_opaque(&mut group.elem, with),
        Type::Paren(inner) => replace_opaque(&mut inner.elem, with),
        Type::Reference(reference) => replace_opaque(&mut reference.elem, with),
        Type::Tuple(tuple) => tuple.elems.iter_mut().for_each(|item| replace_opaque(item, with)),
        Type::Path(path) => {
            for segment in &mut path.path.segments {
                let PathArguments::AngleBracketed(arguments) = &mut segment.arguments else {
                    continue;
                };
                for argument in &mut arguments.args {
                    if let GenericArgument::Type(inner) = argument {
                        replace_opaque(inner, with);
                    }
                }
            }
        }
        _ => {}
    }
}
