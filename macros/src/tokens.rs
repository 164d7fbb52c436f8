//! Looking into and rewriting the user's tokens.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::LitStr;

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// Rewrites each identifier, given the tokens before and after it.
fn rewrite(
    tokens: TokenStream,
    change: &mut impl FnMut(&Ident, &[TokenTree], &[TokenTree]) -> Option<TokenStream>,
) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let rewritten = tokens.iter().enumerate().map(|(at, token)| match token {
        TokenTree::Ident(ident) => {
            change(ident, &tokens[..at], &tokens[at + 1..]).unwrap_or_else(|| token.clone().into())
        }
        TokenTree::Group(group) => {
            let mut inner = Group::new(group.delimiter(), rewrite(group.stream(), change));
            inner.set_span(group.span());
            inner.into_token_stream()
        }
        other => other.clone().into(),
    });
    rewritten.collect()
}

/// Replaces the value `self`, and leaves the module `self::`.
pub fn replace_self(tokens: &impl ToTokens) -> TokenStream {
    rewrite(tokens.to_token_stream(), &mut |ident, _, after| {
        (ident == "self" && !is_punct(after.first(), ':'))
            .then(|| Ident::new("this", crate::expand::at(ident.span())).into_token_stream())
    })
}

/// The identifiers that may be variables: not fields, methods or parts of paths.
pub fn variables(tokens: &impl ToTokens) -> Vec<Ident> {
    let mut found = Vec::new();
    rewrite(tokens.to_token_stream(), &mut |ident, before, after| {
        let second_last = before.len().checked_sub(2).map(|at| &before[at]);
        let is_member = is_punct(before.last(), '.') && !is_punct(second_last, '.');
        let in_path = is_punct(before.last(), ':') && is_punct(second_last, ':')
            || is_punct(after.first(), ':') && is_punct(after.get(1), ':');
        found.extend((!is_member && !in_path).then(|| ident.clone()));
        None
    });
    found
}

/// Makes every lifetime but `'static` anonymous.
pub fn erase_lifetimes(tokens: &impl ToTokens) -> TokenStream {
    rewrite(tokens.to_token_stream(), &mut |ident, before, _| {
        (is_punct(before.last(), '\'') && ident != "static")
            .then(|| Ident::new("_", ident.span()).into_token_stream())
    })
}

/// The literal names in `View::new("…")`.
pub fn view_names(body: &impl ToTokens) -> Vec<LitStr> {
    let mut names = Vec::new();
    rewrite(body.to_token_stream(), &mut |ident, _, after| {
        if let [_, _, TokenTree::Ident(new), TokenTree::Group(arguments), ..] = after
            && ident == "View"
            && new == "new"
            && arguments.delimiter() == Delimiter::Parenthesis
        {
            names.extend(syn::parse2(arguments.stream()).ok());
        }
        None
    });
    names
}

/// The path of the runtime crate, which the user's manifest may have renamed.
pub fn runtime() -> TokenStream {
    thread_local! {
        static KNOWN: std::cell::RefCell<(Option<std::ffi::OsString>, String)> = const { std::cell::RefCell::new((None, String::new())) };
    }
    let folder = std::env::var_os("CARGO_MANIFEST_DIR");
    let name = KNOWN.with_borrow_mut(|known| {
        if known.0 != folder || known.1.is_empty() {
            *known = (folder.clone(), runtime_name(folder.unwrap_or_default().as_ref()));
        }
        Ident::new(&known.1, proc_macro2::Span::mixed_site())
    });
    quote!(::#name)
}

fn runtime_name(folder: &std::path::Path) -> String {
    // The full search starts Cargo, which the usual manifest can spare every build.
    let manifest = std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    let is_plain = manifest.lines().any(|line| {
        line.strip_prefix("axum-mvc").is_some_and(|rest| rest.starts_with([' ', '=', '.']))
    });
    match (!is_plain).then(|| proc_macro_crate::crate_name("axum-mvc")) {
        Some(Ok(proc_macro_crate::FoundCrate::Name(name))) => name,
        _ => "axum_mvc".to_owned(),
    }
}
