//! `#[derive(HttpError)]`.

use proc_macro2::TokenStream;
use syn::{Attribute, Data, DeriveInput, Fields, Ident, Member, Type, spanned::Spanned};

use crate::{
    attributes,
    errors::{Errors, fail},
    expand::{self, code},
    parse,
};

#[derive(Clone)]
enum Declared {
    Status(TokenStream),
    Transparent(Ident),
}

/// A struct, or one variant.
enum Case<'a> {
    Status(TokenStream),
    Transparent(Member, &'a Type),
}

pub fn impls(input: &DeriveInput, errors: &mut Errors) -> TokenStream {
    let cases = errors.keep(cases(input)).unwrap_or_default();
    let (mut statuses, mut inners, mut listed) = (Vec::new(), Vec::new(), Vec::new());
    for (path, case) in &cases {
        match case {
            Case::Status(status) => {
                statuses.push(code!(#path { .. } => #status,));
                listed.push(code!(statuses.push(__mvc::StatusCode::as_u16(&#status));));
            }
            Case::Transparent(member, ty) => {
                let as_http = code!(ty.span()=> __mvc::as_http::<#ty>());
                statuses.push(code!(#path { #member: inner, .. } => (#as_http.0)(inner).status(),));
                inners
                    .push(code!(#path { #member: inner, .. } => __mvc::Some((#as_http.0)(inner)),));
                listed.push(code!(known &= (#as_http.1)(statuses);));
            }
        }
    }
    let generics = super::bounded(input, &code!(__mvc::Error));
    let (name, (generics, type_generics, bounds)) = (&input.ident, generics.split_for_impl());
    code! {
        #[allow(unreachable_patterns)]
        impl #generics __mvc::HttpError for #name #type_generics #bounds {
            fn status(&self) -> __mvc::StatusCode {
                match self { #(#statuses)* _ => __mvc::StatusCode::INTERNAL_SERVER_ERROR }
            }

            fn __transparent(&self) -> __mvc::Option<&dyn __mvc::HttpError> {
                match self { #(#inners)* _ => __mvc::None }
            }

            fn __statuses(statuses: &mut __mvc::Vec<::core::primitive::u16>) -> ::core::primitive::bool {
                let mut known = true;
                #(#listed)*
                known
            }
        }
    }
}

/// A variant with no status, in a type with none, is a 500.
fn cases(input: &DeriveInput) -> syn::Result<Vec<(TokenStream, Case<'_>)>> {
    let default = declared(&input.attrs)?;
    let mut cases = Vec::new();
    match &input.data {
        Data::Struct(data) => {
            cases.extend(case(default, &data.fields)?.map(|case| (code!(Self), case)))
        }
        Data::Enum(data) => {
            for variant in &data.variants {
                let name = &variant.ident;
                cases.extend(
                    case(declared(&variant.attrs)?.or(default.clone()), &variant.fields)?
                        .map(|case| (code!(Self::#name), case)),
                );
            }
        }
        Data::Union(_) => {}
    }
    match cases.is_empty() {
        true => fail(
            &input.ident,
            "this error has no status; add #[response_status(404)] or the like to it, or to its variants",
        ),
        false => Ok(cases),
    }
}

fn declared(attributes: &[Attribute]) -> syn::Result<Option<Declared>> {
    match &*attributes::take(&mut attributes.to_vec(), &[&["response_status"]]) {
        [] => Ok(None),
        [one] if one.arguments.to_string() == "transparent" => {
            Ok(Some(Declared::Transparent(one.name.clone())))
        }
        [one] => Ok(Some(Declared::Status(expand::status(&parse::status(one, 400)?)))),
        [_, second, ..] => fail(&second.name, "#[response_status] is given twice; keep one"),
    }
}

fn case(declared: Option<Declared>, fields: &Fields) -> syn::Result<Option<Case<'_>>> {
    match (declared, fields.members().zip(fields).next()) {
        (None, _) => Ok(None),
        (Some(Declared::Status(status)), _) => Ok(Some(Case::Status(status))),
        (Some(Declared::Transparent(_)), Some((member, field))) if fields.len() == 1 => {
            Ok(Some(Case::Transparent(member, &field.ty)))
        }
        (Some(Declared::Transparent(at)), _) => {
            fail(at, "`transparent` needs exactly one field, the error whose status counts")
        }
    }
}
