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

/// "did you mean `x`?" if one of the known words is close, and otherwise the list of them.
pub fn suggest(found: &str, known: &[&str]) -> String {
    let closest = known
        .iter()
        .map(|word| (distance(&found.to_lowercase(), &word.to_lowercase()), word))
        .min();
    match closest {
        Some((distance, word)) if distance <= 2 && distance < word.len() => {
            format!("did you mean `{word}`?")
        }
        Some(_) => format!("use one of: {}", known.join(", ")),
        None => "this takes no options".to_owned(),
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
