//! An attribute that expands by itself, because no mapping or controller consumed it.
//!
//! It is then above its mapping, or a guard on a service function, or a mistake. It never does nothing.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, FnArg, Item, ItemFn, ReturnType, Type};

use crate::{
    attributes::{self, GUARDS, MAPPINGS, MEMBERS, Mark, OWNERS, Taken},
    controller,
    errors::Errors,
    expand, misplaced,
    model::Expression,
    parse, tokens,
};

pub fn expand(invoked: Taken, item: TokenStream) -> TokenStream {
    let mut parsed = parse::item(&item);
    let (attributes, consumers): (&mut Vec<Attribute>, &[&[&str]]) = match &mut parsed {
        Some(Item::Fn(function)) => (&mut function.attrs, &[MAPPINGS]),
        Some(Item::Impl(block)) => (&mut block.attrs, &[OWNERS, MAPPINGS]),
        _ => return misplaced::of_item(&invoked, &item, &where_it_goes(&invoked)),
    };
    if Mark::Handler.is_on(attributes) || Mark::Controller.is_on(attributes) {
        return misplaced::of_item(&invoked, &item, &misplaced::renamed(&invoked));
    }
    if let Some(at) =
        attributes.iter().position(|attribute| attributes::is_among(attribute, consumers))
    {
        let (consumer, own) = (attributes.remove(at), invoked.written());
        return quote!(#consumer #own #parsed);
    }
    match parsed {
        Some(Item::Fn(function)) => of_function(invoked, function),
        Some(Item::Impl(block)) if controller::has_members(&block) => {
            let message = format!(
                "#[{}] would do nothing on an `impl` that is no controller; add #[controller] above it, or move its methods to the `impl` that has that, since a type can have only one",
                invoked.name
            );
            controller::in_spite_of(&invoked, &message, block)
        }
        _ => misplaced::of_item(&invoked, &item, &where_it_goes(&invoked)),
    }
}

fn of_function(invoked: Taken, function: ItemFn) -> TokenStream {
    if invoked.is(MEMBERS) {
        let is_renamed = Mark::Member.is_on(&function.attrs);
        let message =
            if is_renamed { misplaced::renamed(&invoked) } else { where_it_goes(&invoked) };
        misplaced::of_function(&invoked.name, function, &message)
    } else if let Some((at, message)) = misplaced::missing_mapping(&function.attrs, &function.sig) {
        misplaced::of_function(&at, function, &message)
    } else if invoked.is(GUARDS) {
        guard(invoked, function)
    } else {
        misplaced::of_function(&invoked.name, function, &where_it_goes(&invoked))
    }
}

fn where_it_goes(attribute: &Taken) -> String {
    let place = match &*attribute.name.to_string() {
        "secured" => "a handler, a #[controller] `impl`, or a function that returns a `Result`",
        "response_status" => "a handler, an exception handler, or below #[derive(HttpError)]",
        _ if attribute.is(GUARDS) => "a handler, or a function that returns a `Result`",
        _ if attribute.is(MEMBERS) => "a method in a #[controller] or #[controller_advice]",
        _ => "a #[controller] `impl`, or a function with a mapping such as #[get_mapping]",
    };
    format!("#[{}] would do nothing here; it goes on {place}", attribute.name)
}

fn guard(invoked: Taken, mut function: ItemFn) -> TokenStream {
    let output = match &function.sig.output {
        ReturnType::Type(_, output) if !matches!(parse::bare(output), Type::ImplTrait(_)) => {
            parse::inferable(output)
        }
        _ => {
            let message = "a guarded function must be able to refuse: return `Result<_, E>` where `E: From<AccessDenied>`; if this is a handler, add its mapping";
            return misplaced::of_function(&invoked.name, function, message);
        }
    };
    let mut errors = Errors::default();
    let all: Vec<Taken> =
        [invoked].into_iter().chain(attributes::take(&mut function.attrs, &[GUARDS])).collect();
    let annotations = parse::annotations(&all, &mut errors);
    for (expression, _) in &annotations.expressions {
        let is_parameter = |target| {
            function.sig.inputs.iter().any(|input| matches!(input, FnArg::Typed(typed) if tokens::bindings(&typed.pat).contains(target)))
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
    if errors.is_empty() {
        function.block.stmts = parse::statements(expand::guard(&function, &output, &annotations));
        function.attrs.push(Mark::Guard.attribute());
    }
    quote!(#errors #function)
}
