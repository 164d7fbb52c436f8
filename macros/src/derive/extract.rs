//! `#[derive(Extract)]`.

use proc_macro2::TokenStream;
use syn::{DeriveInput, Field, Pat, Type, parse::Parser, parse_quote};

use crate::{
    attributes, check,
    errors::{Errors, fail},
    expand::{Bindings, Holder, code},
    model::{Origin, Parameter, Passing},
    parse::{self, Argument},
};

pub fn impls(input: &DeriveInput, errors: &mut Errors) -> TokenStream {
    let (state, asks_for_body) = errors.keep(options(input)).unwrap_or((parse_quote!(()), false));
    let fields = errors.keep(super::named_fields(input, "Extract")).unwrap_or_default();
    let mut parameters: Vec<Parameter> =
        fields.iter().filter_map(|field| errors.keep(parameter(field))).collect();
    check::body_is_read_once(&parameters, errors);
    parse::ask_whether_submitted(&mut parameters, &input.generics);
    let reads_body = asks_for_body
        || parameters
            .iter()
            .any(|parameter| matches!(parameter.origin, Origin::Body | Origin::Part(_)));

    let Bindings { items, describe, bind, arguments } =
        Bindings::new(if errors.is_empty() { &parameters } else { &[] }, &state, Holder::Statics);
    let names = fields.iter().map(|field| &field.ident);
    let value = if errors.is_empty() {
        code!(__mvc::Ok(Self { #(#names: #arguments),* }))
    } else {
        code!(__mvc::Err(__mvc::not_found()))
    };
    let (name, (generics, type_generics, bounds)) = (&input.ident, input.generics.split_for_impl());
    let mut with_state = input.generics.clone();
    with_state.params.push(parse_quote!(__S: __mvc::Sync));
    let with_state = with_state.split_for_impl().0;
    let (extractor, method) = match reads_body {
        true => (
            code!(FromRequest),
            code! {
                async fn from_request(request: __mvc::Request, _: &__S) -> __mvc::Result<Self, __mvc::Exception> {
                    __mvc::from_request(request, true).await
                }
            },
        ),
        false => (
            code!(FromRequestParts),
            code! {
                async fn from_request_parts(parts: &mut __mvc::Parts, _: &__S) -> __mvc::Result<Self, __mvc::Exception> {
                    __mvc::from_parts(parts).await
                }
            },
        ),
    };
    code! {
        #items
        impl #generics __mvc::Extract for #name #type_generics #bounds {
            fn describe(needs: &mut __mvc::Needs) {
                #describe
            }

            async fn extract(exchange: &mut __mvc::Exchange) -> __mvc::Result<Self, __mvc::Exception> {
                #bind
                #value
            }
        }
        impl #with_state __mvc::#extractor<__S> for #name #type_generics #bounds {
            type Rejection = __mvc::Exception;

            #method
        }
    }
}

fn parameter(field: &Field) -> syn::Result<Parameter> {
    let name = &field.ident;
    let parameter = parse::parameter(
        &field.attrs,
        &Pat::parse_single.parse2(quote::quote!(#name))?,
        &field.ty,
        false,
    )?;
    match parameter.parts.passing {
        Passing::Value => Ok(parameter),
        _ => fail(&field.ty, "an extractor owns its fields; drop the `&`"),
    }
}

/// `#[extract(state = T, body)]`.
fn options(input: &DeriveInput) -> syn::Result<(Type, bool)> {
    let (mut state, mut body) = (parse_quote!(()), false);
    for attribute in attributes::take(&mut input.attrs.clone(), &[&["extract"]]) {
        for argument in parse::arguments(&attribute)? {
            match (&*argument.word(), argument) {
                ("state", Argument::Assigned(_, ty)) => state = syn::parse2(ty)?,
                ("body", Argument::Bare(_)) => body = true,
                (_, other) => return other.unknown(&attribute.name, &["state", "body"]),
            }
        }
    }
    Ok((state, body))
}
