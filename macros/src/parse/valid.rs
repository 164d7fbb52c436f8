//! `#[valid(…)]`.

use proc_macro2::{Literal, TokenStream};
use quote::ToTokens;
use syn::{Ident, LitInt, Type};

use super::{
    arguments::{Argument, arguments, list, refuse_repeats, string},
    types::is_named,
};
use crate::{
    attributes::Taken,
    errors::fail,
    model::{Bounds, Check},
};

const NUMBERS: &[&str] = &[
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize", "f32",
    "f64",
];

pub fn checks(attribute: &Taken, ty: &Type) -> syn::Result<Vec<Check>> {
    let is_number = NUMBERS.iter().any(|name| is_named(ty, name));
    let check = |argument: Argument| match (&*argument.word(), argument) {
        ("range", rule) if is_named(ty, "String") => {
            fail(rule, "`range` checks a number, and this is text; use `length`, or take a number")
        }
        (word @ ("email" | "pattern"), rule) if is_number => fail(
            rule,
            format!("`{word}` checks text, and this is a number; use `range`, or take a `String`"),
        ),
        ("length", Argument::Nested(key, inner)) => bounds(&key, inner).map(Check::Length),
        ("range", Argument::Nested(key, inner)) if is_named(ty, "f32") || is_named(ty, "f64") => {
            let Bounds { min, max } = bounds(&key, inner)?;
            Ok(Check::Range(Bounds { min: min.map(as_float), max: max.map(as_float) }))
        }
        ("range", Argument::Nested(key, inner)) => bounds(&key, inner).map(Check::Range),
        ("email", Argument::Bare(_)) => Ok(Check::Email),
        ("custom", Argument::Assigned(_, function)) => Ok(Check::Custom(function)),
        ("pattern", Argument::Assigned(_, value)) => {
            match axum_mvc_pattern::whole_regex(&string(&value)?.value()) {
                Ok(_) => string(&value).map(Check::Pattern),
                Err(error) => fail(value, format!("the regex is malformed: {error}")),
            }
        }
        (_, other) => {
            other.unknown(&attribute.name, &["length", "range", "pattern", "email", "custom"])
        }
    };
    let checks = arguments(attribute)?.into_iter().map(check).collect::<syn::Result<Vec<_>>>()?;
    Ok(if checks.is_empty() { vec![Check::Own] } else { checks })
}

/// `min = 0` is as natural for a price as for a count.
fn as_float(bound: TokenStream) -> TokenStream {
    let whole = syn::parse2::<LitInt>(bound.clone()).and_then(|whole| whole.base10_parse::<f64>());
    match whole {
        Ok(number) if number.is_finite() => Literal::f64_unsuffixed(number).into_token_stream(),
        _ => bound,
    }
}

fn bounds(rule: &Ident, inner: TokenStream) -> syn::Result<Bounds> {
    let (arguments, mut bounds) = (list(inner.clone())?, Bounds::default());
    refuse_repeats(&arguments)?;
    for argument in arguments {
        match argument {
            Argument::Assigned(key, value) if key == "min" => bounds.min = Some(value),
            Argument::Assigned(key, value) if key == "max" => bounds.max = Some(value),
            other => return fail(other, format!("`{rule}` takes `min = …` and `max = …`")),
        }
    }
    let number = |bound: &Option<TokenStream>| {
        bound.as_ref()?.to_string().replace([' ', '_'], "").parse::<f64>().ok()
    };
    match (number(&bounds.min), number(&bounds.max)) {
        (Some(min), Some(max)) if min > max => {
            fail(inner, "`min` is above `max`, so no value can pass; swap them")
        }
        _ if inner.is_empty() => fail(rule, format!("`{rule}` needs `min`, `max` or both")),
        _ => Ok(bounds),
    }
}
