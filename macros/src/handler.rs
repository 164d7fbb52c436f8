//! A mapping attribute on a free function, and `routes!`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Item, Path, Token, parse::Parser, punctuated::Punctuated};

use crate::{
    attributes::{Mark, Taken},
    check, conditional,
    errors::Errors,
    expand::{self, LinkTarget},
    misplaced,
    model::Mapping,
    parse, tokens,
};

pub fn expand(invoked: Taken, item: TokenStream) -> TokenStream {
    let Some(mut parsed) = parse::item(&item) else { return item };
    if let Some(both) = conditional::fork(&mut parsed, &invoked.written()) {
        return both;
    }
    let mut errors = Errors::default();
    let mut function = match parsed {
        Item::Fn(function) => function,
        Item::Impl(block) => {
            let message = crate::controller::misplaced_mapping(&invoked);
            return crate::controller::in_spite_of(&invoked, &message, block);
        }
        _ => {
            let message = format!(
                "#[{}] goes on a function; a prefix goes in #[controller(\"/prefix\")], on an `impl`",
                invoked.name
            );
            return misplaced::of_item(&invoked, &item, &message);
        }
    };
    if [Mark::Handler, Mark::Member, Mark::Guard].iter().any(|mark| mark.is_on(&function.attrs)) {
        return misplaced::of_function(&invoked.name, function, &misplaced::renamed(&invoked));
    }
    if function.sig.receiver().is_some() {
        let message = "a method is mapped only in a controller; put #[controller] on this `impl`, or move the method to the `impl` that has it, since a type can have only one";
        return misplaced::of_function(&invoked.name, function, message);
    }
    let mut model = parse::function(
        Some(invoked),
        &mut function.attrs,
        &mut function.sig,
        &function.block,
        &mut errors,
    );
    model.iter().for_each(|model| check::function(model, &Mapping::default(), &mut errors));
    if let Some(model) = &mut model {
        parse::ask_whether_submitted(&mut model.parameters, &function.sig.generics);
    }
    let model = model.filter(|_| errors.is_empty());
    let body = model.as_ref().map(|model| expand::describe(model, None));
    let description = expand::description(&function, &body.unwrap_or_default());
    let LinkTarget { names, constant } = match &model {
        Some(model) => LinkTarget::new(model, &function.vis, None),
        None => LinkTarget::in_spite_of(&errors, &function.sig.ident, &function.vis),
    };
    quote!(#errors #function #description #names #constant)
}

pub fn routes(input: TokenStream) -> TokenStream {
    let runtime = tokens::runtime();
    let mut errors = Errors::default();
    let parsed = Punctuated::<Path, Token![,]>::parse_terminated.parse2(input).map_err(|error| {
        syn::Error::new(
            error.span(),
            "list the functions by name alone: routes![list, notes::show]",
        )
    });
    let mut paths: Vec<Path> = errors.keep(parsed).into_iter().flatten().collect();
    for last in paths.iter_mut().filter_map(|path| path.segments.last_mut()) {
        last.ident = expand::description_name(&last.ident);
    }
    quote!({ #errors #runtime::__private::routes(&[#(#paths),*]) })
}
