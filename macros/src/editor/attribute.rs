//! Attributes and their arguments as bare tokens, which need not parse.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};
use syn::{Expr, Type};

use super::spans::detached;
use crate::attributes::Taken;

pub struct Attribute {
    written: TokenStream,
    /// The last segment of its path, and its arguments. `None` for `#[]`.
    pub content: Option<Taken>,
}

impl Attribute {
    /// Takes the outer attribute at the start of `tokens`.
    pub fn next(tokens: &mut &[TokenTree]) -> Option<Self> {
        let [hash, TokenTree::Group(group), rest @ ..] = *tokens else { return None };
        if !is_punct(hash, '#') || group.delimiter() != Delimiter::Bracket {
            return None;
        }
        let written = tokens[..2].iter().cloned().collect();
        *tokens = rest;
        Some(Self { written, content: content(&list(group.stream())) })
    }

    pub fn all(tokens: &mut &[TokenTree]) -> Vec<Self> {
        std::iter::from_fn(|| Self::next(tokens)).collect()
    }

    pub fn is(&self, names: &[&str]) -> bool {
        self.content.as_ref().is_some_and(|content| content.is(names))
    }

    pub fn is_built_in(&self) -> bool {
        self.is(&["doc", "cfg", "cfg_attr", "allow", "expect", "warn", "deny", "forbid"])
    }

    /// What it holds of these lists, also inside a `cfg_attr`.
    pub fn among(&self, lists: &[&[&str]]) -> Vec<Own> {
        let mut all: Vec<Own> = self.content.iter().flat_map(Own::unfolded).collect();
        all.retain(|own| lists.iter().any(|list| own.attribute.is(list)));
        all
    }
}

/// One of the library's attributes, and a `#[cfg]` for each `cfg_attr` around it.
#[derive(Clone)]
pub struct Own {
    pub attribute: Taken,
    conditions: TokenStream,
}

impl Own {
    pub fn new(attribute: &Taken) -> Self {
        Self { attribute: attribute.clone(), conditions: TokenStream::new() }
    }

    fn unfolded(attribute: &Taken) -> Vec<Self> {
        if attribute.name != "cfg_attr" {
            return vec![Self::new(attribute)];
        }
        let tokens = list(attribute.arguments.clone());
        let mut parts = tokens.split(|token| is_punct(token, ','));
        let condition = detached(&stream(parts.next().unwrap_or_default()));
        let mut all: Vec<Self> =
            parts.filter_map(content).flat_map(|inner| Self::unfolded(&inner)).collect();
        all.iter_mut().for_each(|own| own.conditions.extend(hint!(#[cfg(#condition)])));
        all
    }

    /// Its hints, which the editor reads only where the attribute applies.
    pub fn hints(&self, make: impl Fn(&Taken) -> TokenStream) -> TokenStream {
        let (conditions, hints) = (&self.conditions, make(&self.attribute));
        hint!(#conditions let _ = { #hints };)
    }
}

/// The hints, under the `#[cfg]`s among these attributes.
pub fn under_conditions(attributes: &[Attribute], hints: &TokenStream) -> TokenStream {
    let conditions = attributes.iter().filter(|own| own.is(&["cfg"])).map(detached);
    hint!(#(#conditions)* let _ = { #hints };)
}

impl ToTokens for Attribute {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.written.to_tokens(tokens);
    }
}

fn content(tokens: &[TokenTree]) -> Option<Taken> {
    let is_path = |token: &&TokenTree| ident(token).is_some() || is_punct(token, ':');
    let (last, name) = tokens.iter().take_while(is_path).enumerate().last()?;
    let arguments = match tokens.get(last + 1) {
        Some(TokenTree::Group(group)) => group.stream(),
        _ => TokenStream::new(),
    };
    Some(Taken { name: ident(name)?.clone(), arguments, is_assignment: false })
}

/// Splits at the commas that are not inside a closure's head or generic arguments. After a last
/// comma, or with no tokens, there is an empty argument, which is where the next is typed.
pub fn arguments(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let commas = (0..tokens.len()).filter(|&at| is_punct(&tokens[at], ','));
    let mut ends = commas.chain([tokens.len()]);
    let first = ends.clone().next().unwrap_or_default();
    let end = ends.find(|&end| is_whole(&tokens[..end])).unwrap_or(first);
    let mut all = vec![&tokens[..end]];
    all.extend(tokens.get(end + 1..).into_iter().flat_map(arguments));
    all
}

fn is_whole(argument: &[TokenTree]) -> bool {
    match argument {
        [TokenTree::Ident(key), _, ty @ ..] if key == "state" => {
            syn::parse2::<Type>(stream(ty)).is_ok()
        }
        _ => syn::parse2::<Expr>(stream(argument)).is_ok(),
    }
}

pub fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

pub fn is_word(token: &TokenTree, wanted: &str) -> bool {
    ident(token).is_some_and(|word| word == wanted)
}

pub fn ident(token: &TokenTree) -> Option<&Ident> {
    if let TokenTree::Ident(ident) = token { Some(ident) } else { None }
}

pub fn list(tokens: TokenStream) -> Vec<TokenTree> {
    tokens.into_iter().collect()
}

pub fn stream(tokens: &[TokenTree]) -> TokenStream {
    let mut stream = TokenStream::new();
    stream.append_all(tokens);
    stream
}
