//! The arguments of an attribute: `value`, `key = value` and `key(…)`.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    Expr, ExprLit, Ident, Lit, LitStr, Token, Type,
    ext::IdentExt,
    parse::{ParseStream, Parser},
};

use crate::{
    attributes::Taken,
    errors::{fail, suggest},
};

pub enum Argument {
    /// Anything else: a literal, a path, a flag.
    Bare(Expr),
    Assigned(Ident, TokenStream),
    Nested(Ident, TokenStream),
}

pub fn arguments(attribute: &Taken) -> syn::Result<Vec<Argument>> {
    match attribute.is_assignment {
        true => fail(
            &attribute.name,
            format!("the value goes in parentheses: #[{}(…)]", attribute.name),
        ),
        false => list(attribute.arguments.clone()),
    }
}

pub fn list(tokens: TokenStream) -> syn::Result<Vec<Argument>> {
    let parser = |input: ParseStream<'_>| input.parse_terminated(one, Token![,]);
    Ok(parser.parse2(tokens)?.into_iter().collect())
}

fn one(input: ParseStream<'_>) -> syn::Result<Argument> {
    if input.peek(Ident::peek_any) && input.peek2(Token![=]) && !input.peek2(Token![==]) {
        let (key, _): (_, Token![=]) = (Ident::parse_any(input)?, input.parse()?);
        if input.peek(syn::token::Brace) {
            return fail(input.parse::<TokenTree>()?, "a list goes in square brackets: [a, b]");
        }
        let is_type = key == "state";
        let value = if is_type {
            input.parse::<Type>()?.into_token_stream()
        } else {
            input.parse::<Expr>()?.into_token_stream()
        };
        return Ok(Argument::Assigned(key, value));
    }
    if input.peek(Token![/]) {
        return fail(input.parse::<TokenStream>()?, "a path is a string; put it in double quotes");
    }
    if input.peek(syn::token::Brace) {
        return fail(
            input.parse::<TokenTree>()?,
            "write the values one after another, with no braces",
        );
    }
    if input.peek(Ident) && input.peek2(syn::token::Paren) {
        let (key, inner);
        key = input.parse()?;
        syn::parenthesized!(inner in input);
        return Ok(Argument::Nested(key, inner.parse()?));
    }
    Ok(Argument::Bare(ungrouped(input.parse()?)))
}

/// `macro_rules!` wraps what it passes on in an invisible group.
pub fn ungrouped(expr: Expr) -> Expr {
    match expr {
        Expr::Group(group) => ungrouped(*group.expr),
        other => other,
    }
}

pub fn string(value: &impl ToTokens) -> syn::Result<LitStr> {
    match syn::parse2(value.to_token_stream()).map(ungrouped) {
        Ok(Expr::Lit(ExprLit { lit: Lit::Str(text), .. })) => Ok(text),
        _ => {
            fail(value, "this must be a string literal, so that it can be checked at compile time")
        }
    }
}

/// A list in brackets, or one value.
pub fn items(value: TokenStream) -> syn::Result<Vec<Expr>> {
    match ungrouped(syn::parse2(value)?) {
        Expr::Array(list) if list.elems.is_empty() => {
            fail(list, "this list is empty; fill it or leave the option out")
        }
        Expr::Array(list) => Ok(list.elems.into_iter().map(ungrouped).collect()),
        single => Ok(vec![single]),
    }
}

impl Argument {
    /// The key, or the word of a flag.
    pub fn key(&self) -> Option<&Ident> {
        match self {
            Self::Assigned(key, _) | Self::Nested(key, _) => Some(key),
            Self::Bare(Expr::Path(path)) => path.path.get_ident(),
            Self::Bare(_) => None,
        }
    }

    pub fn word(&self) -> String {
        self.key().map(ToString::to_string).unwrap_or_default()
    }

    /// The error for an argument that the attribute does not take.
    pub fn unknown<T>(&self, attribute: &Ident, known: &[&str]) -> syn::Result<T> {
        let word = self.word();
        match self.key() {
            Some(key) if known.contains(&&*word) => {
                fail(key, format!("`{key}` is not written like this; {}", usage(&word)))
            }
            Some(key) => fail(
                key,
                format!("#[{attribute}] has no option `{key}`; {}", suggest(&word, known)),
            ),
            None => {
                fail(self, format!("#[{attribute}] does not take this; {}", suggest("", known)))
            }
        }
    }
}

fn usage(option: &str) -> String {
    match option {
        "flatten" | "anonymous" | "hidden" | "email" | "body" | "name" | "permissions"
        | "roles" => {
            format!("write `{option}` alone")
        }
        "length" | "range" => format!("write `{option}(min = 1, max = 9)`"),
        "any" | "all" => format!("write `{option}(…)`"),
        _ => format!("write `{option} = …`"),
    }
}

impl ToTokens for Argument {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Bare(value) => value.to_tokens(tokens),
            Self::Assigned(key, _) | Self::Nested(key, _) => key.to_tokens(tokens),
        }
    }
}

pub fn refuse_repeats(arguments: &[Argument]) -> syn::Result<()> {
    let keys: Vec<&Ident> = arguments.iter().filter_map(Argument::key).collect();
    match keys.iter().enumerate().find(|(at, key)| keys[..*at].contains(key)) {
        Some((_, key)) => fail(key, format!("`{key}` is given twice; keep one")),
        None => Ok(()),
    }
}
