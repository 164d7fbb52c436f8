//! Looking into and rewriting the user's tokens.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{LitStr, Pat};

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

/// Visits each identifier and literal, given the tokens before and after it.
fn visit(tokens: TokenStream, see: &mut impl FnMut(&TokenTree, &[TokenTree], &[TokenTree])) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => visit(group.stream(), see),
            TokenTree::Punct(_) => {}
            _ => see(token, &tokens[..at], &tokens[at + 1..]),
        }
    }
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
        (ident == "self" && !starts_path(after))
            .then(|| Ident::new("this", at(ident.span())).into_token_stream())
    })
}

fn starts_path(after: &[TokenTree]) -> bool {
    is_punct(after.first(), ':') && is_punct(after.get(1), ':')
}

/// The identifiers that may be variables: not fields, methods or parts of paths.
pub fn variables(tokens: &impl ToTokens) -> Vec<Ident> {
    let mut found = Vec::new();
    visit(tokens.to_token_stream(), &mut |token, before, after| {
        let TokenTree::Ident(ident) = token else { return found.extend(captures(token)) };
        let second_last = before.len().checked_sub(2).map(|at| &before[at]);
        let is_member = is_punct(before.last(), '.') && !is_punct(second_last, '.');
        let in_path =
            is_punct(before.last(), ':') && is_punct(second_last, ':') || starts_path(after);
        found.extend((!is_member && !in_path).then(|| ident.clone()));
    });
    found
}

/// The variables that a literal captures if it is a format string: `"read:{id}"`.
fn captures(literal: &TokenTree) -> Vec<Ident> {
    let text = literal.to_string().replace("{{", "");
    let names = text.split('{').skip(1).filter_map(|rest| Some(&rest[..rest.find(['}', ':'])?]));
    let is_name = |name: &&str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    names.filter(is_name).map(|name| Ident::new(name, literal.span())).collect()
}

/// Where the value `self` is first used.
pub fn find_self(tokens: &impl ToTokens) -> Option<Ident> {
    variables(tokens).into_iter().find(|name| name == "self")
}

/// The names that a pattern binds.
pub fn bindings(pattern: &Pat) -> Vec<Ident> {
    match pattern {
        Pat::Ident(named) => [named.ident.clone()]
            .into_iter()
            .chain(named.subpat.iter().flat_map(|(_, inner)| bindings(inner)))
            .collect(),
        Pat::Paren(inner) => bindings(&inner.pat),
        Pat::Reference(inner) => bindings(&inner.pat),
        Pat::Type(inner) => bindings(&inner.pat),
        Pat::Slice(list) => list.elems.iter().flat_map(bindings).collect(),
        Pat::Struct(fields) => {
            fields.fields.iter().flat_map(|field| bindings(&field.pat)).collect()
        }
        Pat::Tuple(list) => list.elems.iter().flat_map(bindings).collect(),
        Pat::TupleStruct(list) => list.elems.iter().flat_map(bindings).collect(),
        _ => Vec::new(),
    }
}

/// Whether a pattern names every part of its value, so that as an expression it makes it again.
pub fn is_whole(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(named) => named.subpat.is_none(),
        Pat::Paren(inner) => is_whole(&inner.pat),
        Pat::Tuple(list) => list.elems.iter().all(is_whole),
        Pat::TupleStruct(list) => list.elems.iter().all(is_whole),
        Pat::Struct(fields) => {
            fields.rest.is_none() && fields.fields.iter().all(|field| is_whole(&field.pat))
        }
        _ => false,
    }
}

/// A pattern without its `mut` and `ref`.
pub fn plain_pattern(pattern: &Pat) -> TokenStream {
    rewrite(pattern.to_token_stream(), &mut |ident, _, _| {
        (ident == "mut" || ident == "ref").then(TokenStream::new)
    })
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
    visit(body.to_token_stream(), &mut |token, _, after| {
        if let TokenTree::Ident(ident) = token
            && let [_, _, TokenTree::Ident(new), TokenTree::Group(arguments), ..] = after
            && ident == "View"
            && new == "new"
            && arguments.delimiter() == Delimiter::Parenthesis
        {
            names.extend(syn::parse2(arguments.stream()).ok());
        }
    });
    names
}

pub fn makes_flash(body: &impl ToTokens) -> bool {
    let mut found = false;
    visit(body.to_token_stream(), &mut |token, _, after| {
        found |= matches!((token, after), (TokenTree::Ident(name), [_, _, TokenTree::Ident(new), ..]) if name == "Flash" && new == "new");
    });
    found
}

/// Whether this text is among the string literals.
pub fn has_text(body: &impl ToTokens, text: &str) -> bool {
    let (quoted, mut found) = (format!("{text:?}"), false);
    visit(body.to_token_stream(), &mut |token, _, _| {
        found |= matches!(token, TokenTree::Literal(literal) if literal.to_string() == quoted);
    });
    found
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
    let is_key = |line: &str| {
        line.strip_prefix("axum-mvc").is_some_and(|rest| rest.starts_with([' ', '=', '.']))
    };
    // The key may be a patch's, beside a dependency that has the name in quotes, as its `package`.
    let is_plain = manifest.lines().any(is_key)
        && !manifest.split(['"', '\'']).any(|quoted| quoted == "axum-mvc");
    match (!is_plain).then(|| proc_macro_crate::crate_name("axum-mvc")) {
        Some(Ok(proc_macro_crate::FoundCrate::Name(name))) => name,
        _ => "axum_mvc".to_owned(),
    }
}

/// Errors point at the user's token, while lints and name lookup still see generated code.
pub fn at(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}
