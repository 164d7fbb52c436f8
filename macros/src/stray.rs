//! An attribute that expands by itself, because no mapping or controller consumed it.
//!
//! It is then above its mapping, or a guard on a service function, or a mistake. It never does nothing.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, FnArg, Item, ItemFn, ReturnType};

use crate::{
    attributes::{self, GUARDS, MAPPINGS, MEMBERS, OWNERS, Taken},
    errors::Errors,
    expand,
    model::Expression,
    parse, tokens,
};

/// The attribute, as it can be written anywhere.
pub fn written(Taken { name, arguments, .. }: &Taken) -> TokenStream {
    let runtime = tokens::runtime();
    quote!(#[#runtime::#name(#arguments)])
}

/// The error, and the item too, so that editors keep working.
pub fn refuse(attribute: &Taken, item: &impl ToTokens, message: &str) -> TokenStream {
    let error = syn::Error::new_spanned(&attribute.name, message).to_compile_error();
    quote!(#error #item)
}

pub fn renamed(attribute: &Taken) -> String {
    format!(
        "this attribute is known only by its own name, so under another it would be lost; write #[{}]",
        attribute.name
    )
}

pub fn expand(invoked: Taken, item: TokenStream) -> TokenStream {
    let mut parsed = syn::parse2::<Item>(item.clone()).ok();
    let (attributes, consumers): (&mut Vec<Attribute>, &[&[&str]]) = match &mut parsed {
        Some(Item::Fn(function)) => (&mut function.attrs, &[MAPPINGS]),
        Some(Item::Impl(block)) => (&mut block.attrs, &[OWNERS, MAPPINGS]),
        _ => return refuse(&invoked, &item, &where_it_goes(&invoked)),
    };
    if attributes::has_handler_mark(attributes) {
        return refuse(&invoked, &item, &renamed(&invoked));
    }
    if let Some(at) =
        attributes.iter().position(|attribute| attributes::is_among(attribute, consumers))
    {
        let (consumer, own) = (attributes.remove(at), written(&invoked));
        return quote!(#consumer #own #parsed);
    }
    match parsed {
        Some(Item::Fn(function)) if invoked.is(GUARDS) => guard(invoked, function),
        Some(Item::Fn(mut function)) => {
            let is_renamed = invoked.is(MEMBERS) && attributes::has_member_mark(&function.attrs);
            parse::strip(&mut function.attrs, &mut function.sig);
            refuse(
                &invoked,
                &function,
                &if is_renamed { renamed(&invoked) } else { where_it_goes(&invoked) },
            )
        }
        _ => refuse(&invoked, &item, &where_it_goes(&invoked)),
    }
}

fn where_it_goes(attribute: &Taken) -> String {
    let place = match &*attribute.name.to_string() {
        "secured" => "a handler, a #[controller], or a function that returns a `Result`",
        "response_status" => "a handler, an exception handler, or below #[derive(HttpError)]",
        _ if attribute.is(GUARDS) => "a handler, or a function that returns a `Result`",
        _ if attribute.is(MEMBERS) => "a method in a #[controller] or #[controller_advice]",
        _ => "a #[controller], or a function with a mapping such as #[get_mapping]",
    };
    format!("#[{}] would do nothing here; it goes on {place}", attribute.name)
}

fn guard(invoked: Taken, mut function: ItemFn) -> TokenStream {
    let ReturnType::Type(_, output) = function.sig.output.clone() else {
        attributes::take(&mut function.attrs, &[GUARDS]);
        let message = "a guarded function must be able to refuse: return `Result<_, E>` where `E: From<AccessDenied>`; if this is a handler, add its mapping";
        return refuse(&invoked, &function, message);
    };
    let mut errors = Errors::default();
    let all: Vec<Taken> =
        [invoked].into_iter().chain(attributes::take(&mut function.attrs, &[GUARDS])).collect();
    let annotations = parse::annotations(&all, &mut errors);
    for (expression, _) in &annotations.expressions {
        let is_parameter = |target| {
            function.sig.inputs.iter().any(|input| matches!(input, FnArg::Typed(typed) if tokens::variables(&typed.pat).contains(target)))
        };
        if let Expression::PreFilter(target, _) = expression
            && !is_parameter(target)
        {
            errors.add(
                target,
                format!(
                    "`{}` has no parameter `{target}`; name the one to filter",
                    function.sig.ident
                ),
            );
        }
    }
    if !errors.is_empty() {
        return quote!(#errors #function);
    }
    let body = expand::guard(&function, &parse::inferable(&output), &annotations);
    let ItemFn { attrs, vis, sig, .. } = &function;
    quote!(#(#attrs)* #[allow(clippy::items_after_statements)] #vis #sig #body)
}
