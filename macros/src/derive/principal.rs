//! `#[derive(Principal)]`.

use proc_macro2::TokenStream;
use syn::{DeriveInput, Field, spanned::Spanned};

use crate::{
    attributes,
    errors::{Errors, fail},
    expand::code,
    parse::{self, Argument},
};

const PARTS: [&str; 3] = ["name", "permissions", "roles"];
/// The names of the fields that count when none is marked.
const USUAL: [&[&str]; 3] = [&["name", "username"], &["permissions"], &["roles", "role"]];

pub fn impls(input: &DeriveInput, errors: &mut Errors) -> TokenStream {
    let [name, permissions, roles] = errors.keep(fields(input)).unwrap_or_default();
    let name = name.first().map_or(
        code!(""),
        |Field { ident, ty, .. }| code!(ty.span()=> <#ty as __mvc::CallerName>::text(&self.#ident)),
    );
    let holds = |fields: Vec<&Field>| {
        let each = fields.iter().map(|Field { ident, ty, .. }| code!(ty.span()=> __mvc::probe::<#ty>().holds(&self.#ident, wanted)));
        code!(false #(|| #each)*)
    };
    let (permissions, roles) = (holds(permissions), holds(roles));
    let generics = super::bounded(input, &code!(__mvc::Any));
    let (ty, (generics, type_generics, bounds)) = (&input.ident, generics.split_for_impl());
    code! {
        impl #generics __mvc::Principal for #ty #type_generics #bounds {
            fn name(&self) -> &::core::primitive::str {
                #name
            }

            fn has_permission(&self, wanted: &::core::primitive::str) -> ::core::primitive::bool {
                #permissions
            }

            fn has_role(&self, wanted: &::core::primitive::str) -> ::core::primitive::bool {
                #roles
            }
        }
    }
}

/// The fields for each of [`PARTS`].
fn fields(input: &DeriveInput) -> syn::Result<[Vec<&Field>; 3]> {
    let (all, mut found) =
        (super::named_fields(input, "Principal")?, <[Vec<&Field>; 3]>::default());
    for field in &all {
        for attribute in attributes::take(&mut field.attrs.clone(), &[&["principal"]]) {
            for argument in parse::arguments(&attribute)? {
                match PARTS.iter().position(|part| {
                    argument.word() == *part && matches!(argument, Argument::Bare(_))
                }) {
                    Some(0) if !found[0].is_empty() => {
                        return fail(argument, "a caller has one name; mark one field");
                    }
                    Some(part) => found[part].push(field),
                    None => return argument.unknown(&attribute.name, &PARTS),
                }
            }
        }
    }
    for (found, usual) in found.iter_mut().zip(USUAL).filter(|(found, _)| found.is_empty()) {
        // A `username` identifies a caller better than a `name` beside it.
        found.extend(usual.iter().rev().filter_map(|name| {
            all.iter().find(|field| field.ident.as_ref().is_some_and(|own| own == name))
        }));
    }
    match found[0].is_empty() {
        true => fail(
            &input.ident,
            "a caller needs a name; mark the field that holds it with #[principal(name)]",
        ),
        false => Ok(found),
    }
}
