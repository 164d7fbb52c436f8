//! A mapping attribute on a free function, and `routes!`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, Item, Path, Token, ext::IdentExt, parse::Parser, punctuated::Punctuated};

use crate::{
    attributes::{self, Taken},
    check, conditional,
    errors::Errors,
    expand::{self, code},
    model::Mapping,
    parse, stray, tokens,
};

/// A function and not a type, so that `fn login` may stand beside `mod login`.
fn description_name(function: &Ident) -> Ident {
    format_ident!("__mapping_of_{}", function.unraw(), span = function.span())
}

pub fn expand(invoked: Taken, item: TokenStream) -> TokenStream {
    let Ok(mut parsed) = syn::parse2::<Item>(item.clone()) else { return item };
    if let Some(both) = conditional::fork(&mut parsed, &stray::written(&invoked)) {
        return both;
    }
    let mut errors = Errors::default();
    let mut function = match parsed {
        Item::Fn(function) => function,
        Item::Impl(_) => return crate::controller::instead_of_mapping(&invoked, item),
        _ => {
            return stray::refuse(
                &invoked,
                &item,
                &format!("#[{}] goes on a function", invoked.name),
            );
        }
    };
    let is_renamed = attributes::has_handler_mark(&function.attrs)
        || attributes::has_member_mark(&function.attrs);
    if is_renamed || function.sig.receiver().is_some() {
        parse::strip(&mut function.attrs, &mut function.sig);
        let message = if is_renamed {
            stray::renamed(&invoked)
        } else {
            "a method is mapped only in a controller; put #[controller] on this `impl`".to_owned()
        };
        return stray::refuse(&invoked, &function, &message);
    }
    let model = parse::function(
        Some(invoked),
        &mut function.attrs,
        &mut function.sig,
        &function.block,
        &mut errors,
    );
    model.iter().for_each(|model| check::function(model, &Mapping::default(), &mut errors));
    let name = &function.sig.ident;
    let body = model
        .filter(|_| errors.is_empty())
        .map_or(code!(let _ = #name;), |model| expand::describe(&model, None));
    let (visibility, describe) = (&function.vis, description_name(name));
    let (runtime, import, quiet) = (tokens::runtime(), expand::import(), expand::quiet());
    code! {
        #errors
        #function
        #[doc(hidden)]
        #quiet
        #visibility fn #describe(spec: &mut #runtime::__private::Spec) {
            #import
            #body
        }
    }
}

pub fn routes(input: TokenStream) -> TokenStream {
    let runtime = tokens::runtime();
    let (mut errors, parser) = (Errors::default(), Punctuated::<Path, Token![,]>::parse_terminated);
    let mut paths: Vec<Path> = errors.keep(parser.parse2(input)).into_iter().flatten().collect();
    for last in paths.iter_mut().filter_map(|path| path.segments.last_mut()) {
        last.ident = description_name(&last.ident);
    }
    quote!({ #errors #runtime::__private::routes(&[#(#paths),*]) })
}
