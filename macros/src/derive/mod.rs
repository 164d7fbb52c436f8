//! The derives.

pub mod extract;
pub mod http_error;
pub mod principal;

use proc_macro2::TokenStream;
use syn::{Data, DeriveInput, Field, Fields, Generics, parse_quote};

use crate::{
    errors::{Errors, fail},
    expand::{self, code},
};

/// The impls are emitted after an error too, so that it is the only one.
pub fn expand(
    input: TokenStream,
    impls: fn(&DeriveInput, &mut Errors) -> TokenStream,
) -> TokenStream {
    let mut errors = Errors::default();
    let impls = errors.keep(syn::parse2(input)).map(|input| impls(&input, &mut errors));
    let (import, quiet) = (expand::import(), expand::quiet());
    code!(#errors #quiet const _: () = { #import #impls };)
}

/// A generic type gets the trait for those arguments with which it meets the trait's own bounds.
fn bounded(input: &DeriveInput, bound: &TokenStream) -> Generics {
    let mut generics = input.generics.clone();
    if !generics.params.is_empty() {
        let predicates = &mut generics.make_where_clause().predicates;
        predicates.push(parse_quote!(Self: #bound + __mvc::Send + __mvc::Sync + 'static));
    }
    generics
}

fn named_fields<'a>(input: &'a DeriveInput, derive: &str) -> syn::Result<Vec<&'a Field>> {
    match &input.data {
        Data::Struct(data) if !matches!(data.fields, Fields::Unnamed(_)) => {
            Ok(data.fields.iter().collect())
        }
        _ => fail(&input.ident, format!("#[derive({derive})] needs a struct with named fields")),
    }
}
