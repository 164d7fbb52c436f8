//! `#[valid(…)]`.

use proc_macro2::{Literal, TokenStream};
use quote::ToTokens;
use syn::{Ident, LitInt, Type};

use super::{
    arguments::{Argument, arguments, list, refuse_repeats, string},
    types::{arguments_of, is_named},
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
    let ty = arguments_of(ty, "Submitted").and_then(|inner| inner.first().copied()).unwrap_or(ty);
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
        ("context", Argument::Assigned(_, context)) => Ok(Check::InContext(context)),
        ("pattern", Argument::Assigned(_, value)) => {
            match axum_mvc_pattern::whole_regex(&string(&value)?.value()) {
                Ok(_) => string(&value).map(Check::Pattern),
                Err(error) => fail(value, format!("the regex is malformed: {error}")),
            }
        }
        (_, other) => other.unknown(
            &attribute.name,
            &["length", "range", "pattern", "email", "custom", "context", "code", "message"],
        ),
    };
    let is_wording = |argument: &Argument| matches!(argument, Argument::Assigned(key, _) if key == "code" || key == "message");
    let (wording, rules): (Vec<_>, Vec<_>) =
        arguments(attribute)?.into_iter().partition(is_wording);
    let mut checks = vec![self::wording(&wording)?];
    checks.extend(rules.is_empty().then_some(Check::Own));
    checks.extend(rules.into_iter().map(check).collect::<syn::Result<Vec<_>>>()?);
    Ok(checks)
}

fn wording(arguments: &[Argument]) -> syn::Result<Check> {
    refuse_repeats(arguments)?;
    let text = |name: &str| {
        let given = arguments.iter().find_map(|argument| match argument {
            Argument::Assigned(key, value) if key == name => Some(string(value)),
            _ => None,
        });
        given.transpose()
    };
    let is_word = |code: &str| {
        !code.is_empty()
            && code.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    match text("code")? {
        Some(code) if !is_word(&code.value()) => fail(
            code,
            "a code is one word, of letters, digits, `-` and `_`; a sentence goes in `message`",
        ),
        code => Ok(Check::Wording(code, text("message")?)),
    }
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
