//! Parameters that may be a `Submitted<T>`.
//!
//! A macro sees only how a type is spelt, which may be an alias, or a user's own `Submitted`. So the
//! compiler is asked, in a constant, and the type to bind is named through the answer.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{GenericArgument, GenericParam, Generics, PathArguments, Type, parse_quote};

use super::types::{bare, is_named};
use crate::{
    model::{Origin, Parameter, Passing},
    tokens::{at, runtime},
};

/// No alias has one of these names, so the commonest parameters are spared the question.
const WELL_KNOWN: &[&str] = &[
    "bool", "char", "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128",
    "isize", "f32", "f64", "String", "Option", "Vec", "HashMap", "BTreeMap", "Json", "Path",
    "Query", "State",
];

/// `generics` are those of the item that the parameters are in.
pub fn ask_whether_submitted(parameters: &mut [Parameter], generics: &Generics) {
    for parameter in parameters {
        let (span, parts) = (at(parameter.span), &mut parameter.parts);
        let is_from_client = matches!(
            parameter.origin,
            Origin::Named(_)
                | Origin::Body
                | Origin::Part(_)
                | Origin::Resolver(_)
                | Origin::Extractor
        );
        let is_candidate = is_from_client
            && parts.passing == Passing::Value
            && !parts.handed
            && !WELL_KNOWN.iter().any(|name| is_named(&parts.owned, name));
        let Some(asked) = nameable(&parts.owned, generics).filter(|_| is_candidate) else {
            continue;
        };
        let (declared, runtime) = (&parts.owned, runtime());
        let answer = quote::quote_spanned!(span=> {
            #[allow(unused_imports)]
            use #runtime::__private::IsOther as _;
            #runtime::__private::Is::<#asked>::SUBMITTED
        });
        let declared =
            quote::quote_spanned!(span=> <#declared as #runtime::__private::Declared<#answer>>);
        parts.owned = Type::Verbatim(quote::quote_spanned!(span=> #declared::Bound));
        parts.declared = Some(declared);
    }
}

/// The type as a constant can name it: with no generic parameter and no lifetime.
fn nameable(ty: &Type, generics: &Generics) -> Option<Type> {
    let Type::Path(mut path) = bare(ty).clone() else { return None };
    if is_named(ty, "Submitted")
        && is_open(path.to_token_stream(), generics)
        && let PathArguments::AngleBracketed(inside) = &mut path.path.segments.last_mut()?.arguments
        && let Some(GenericArgument::Type(value)) = inside.args.first_mut()
    {
        *value = parse_quote!(());
    }
    (!is_open(path.to_token_stream(), generics)).then_some(Type::Path(path))
}

fn is_open(tokens: TokenStream, generics: &Generics) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => is_open(group.stream(), generics),
        TokenTree::Punct(punct) => punct.as_char() == '\'',
        TokenTree::Ident(name) => {
            name == "Self"
                || generics.params.iter().any(|generic| match generic {
                    GenericParam::Type(own) => own.ident == name,
                    GenericParam::Const(own) => own.ident == name,
                    GenericParam::Lifetime(_) => false,
                })
        }
        TokenTree::Literal(_) => false,
    })
}
