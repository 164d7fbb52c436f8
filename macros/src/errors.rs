//! Gathering errors, so that one expansion reports them all.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Error;

#[derive(Default)]
pub struct Errors(Vec<Error>);

impl Errors {
    pub fn add(&mut self, at: impl ToTokens, message: impl Display) {
        self.0.push(Error::new_spanned(at, message));
    }

    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.0.push(error)).ok()
    }

    pub fn first(&self) -> Option<TokenStream> {
        Some(self.0.first()?.into_iter().next()?.to_compile_error())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl ToTokens for Errors {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().map(Error::to_compile_error));
    }
}

pub fn fail<T>(at: impl ToTokens, message: impl Display) -> syn::Result<T> {
    Err(Error::new_spanned(at, message))
}

/// The known word that `found` may be a misspelling of.
pub fn closest<'a>(found: &str, known: &[&'a str]) -> Option<&'a str> {
    let found = found.to_lowercase();
    let (distance, word) =
        known.iter().map(|word| (distance(&found, &word.to_lowercase()), *word)).min()?;
    (distance <= 2 && distance < word.len()).then_some(word)
}

/// "did you mean `x`?" if one of the known words is close, and otherwise the list of them.
pub fn suggest(found: &str, known: &[&str]) -> String {
    match (closest(found, known), known) {
        (Some(word), _) => format!("did you mean `{word}`?"),
        (None, []) => "drop it".to_owned(),
        (None, [only]) => format!("its one option is `{only}`"),
        (None, _) => format!("use one of: {}", known.join(", ")),
    }
}

fn distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.chars().count()).collect();
    for (i, x) in a.chars().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.chars().enumerate() {
            let cost = (diagonal + usize::from(x != y)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], cost);
        }
    }
    row[row.len() - 1]
}
