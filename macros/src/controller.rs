//! `#[controller]` and `#[controller_advice]`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Ident, ImplItem, Item, ItemImpl, Type, ext::IdentExt, parse_quote, spanned::Spanned};

use crate::{
    attributes::{self, GUARDS, MAPPINGS, MEMBERS, Mark, OPENERS, OWNERS, STATUS, Taken, VALUES},
    check, conditional,
    errors::Errors,
    expand::{self, LinkTarget, Owner, code},
    misplaced,
    model::{Function, Mapping, Role},
    parse,
};

const ONE_OWNER: &str = "an `impl` is one controller or one advice; keep one attribute";

pub fn expand(invoked: &Taken, item: TokenStream) -> TokenStream {
    let Some(mut parsed) = parse::item(&item) else { return item };
    if let Some(both) = conditional::fork(&mut parsed, &invoked.written()) {
        return both;
    }
    match parsed {
        Item::Impl(block) if Mark::Controller.is_on(&block.attrs) => {
            misplaced::of_item(invoked, &item, ONE_OWNER)
        }
        Item::Impl(block) => of_impl(invoked, block, Errors::default()),
        _ => misplaced::of_item(
            invoked,
            &item,
            &format!("#[{}] goes on the `impl` block that holds the methods", invoked.name),
        ),
    }
}

pub fn has_members(block: &ItemImpl) -> bool {
    block.items.iter().any(|member| matches!(member, ImplItem::Fn(method) if attributes::has(&method.attrs, &[MAPPINGS, MEMBERS])))
}

/// Expands a block that was meant to be a controller, so that the mistake is the only error.
pub fn in_spite_of(mistake: &Taken, message: &str, mut block: ItemImpl) -> TokenStream {
    block.attrs.retain(attributes::is_built_in);
    let mut errors = Errors::default();
    errors.add(&mistake.name, message);
    of_impl(&Taken::new("controller", TokenStream::new()), block, errors)
}

pub fn misplaced_mapping(mapping: &Taken) -> String {
    format!(
        "on an `impl`, the prefix goes in the controller's own attribute: write #[controller({})]",
        mapping.arguments
    )
}

fn of_impl(invoked: &Taken, mut block: ItemImpl, mut errors: Errors) -> TokenStream {
    let is_advice = invoked.name == "controller_advice";
    if let Some((path, _)) = &block.trait_ {
        errors.add(
            path,
            format!("#[{}] goes on the type's own `impl`, not on that of a trait; move the methods there", invoked.name),
        );
    }
    let mut beside =
        attributes::take(&mut block.attrs, &[OWNERS, MAPPINGS, GUARDS, OPENERS, VALUES, STATUS]);
    beside.retain(|attribute| match misplaced(attribute, is_advice) {
        Some(message) => {
            errors.add(&attribute.name, message);
            false
        }
        None => true,
    });
    let annotations = parse::annotations(&beside, &mut errors);
    let (mapping, targets) = match is_advice {
        true => (
            Some(Mapping::default()),
            errors.keep(parse::advice_targets(invoked)).unwrap_or_default(),
        ),
        false => (errors.keep(parse::mapping(invoked)), Vec::new()),
    };
    // With the prefix in doubt, its path variables would be reported as missing too.
    let prefix = mapping.as_ref().filter(|_| errors.is_empty());
    block.attrs.push(Mark::Controller.attribute());
    let handlers = handler_names(&block);
    let mut functions = members(&mut block, is_advice, &mut errors);
    if let Some(prefix) = prefix {
        functions.iter().for_each(|function| check::function(function, prefix, &mut errors));
    }

    for function in &mut functions {
        parse::ask_whether_submitted(&mut function.parameters, &block.generics);
    }

    let mapping = Mapping {
        deprecated: attributes::is_deprecated(&block.attrs),
        doc: if cfg!(feature = "openapi") { attributes::doc(&block.attrs) } else { String::new() },
        ..mapping.unwrap_or_default()
    };
    let functions = if errors.is_empty() { &*functions } else { &[] };
    let names: Vec<Ident> = functions
        .iter()
        .map(|function| format_ident!("__describe_{}", function.name.unraw()))
        .collect();
    let bodies = functions.iter().map(|function| expand::describe(function, Some(&mapping)));
    let name = type_name(&block.self_ty);
    let owner = Owner { name: &name, mapping: &mapping, generics: &block.generics };
    let (link_names, link_constants) = link_targets(&owner, functions, &handlers, &errors);
    let (place, own, beside) = (
        expand::describe_place(&name),
        expand::describe_mapping(&mapping),
        expand::describe_annotations(&annotations),
    );
    let targets = targets.iter().map(|target| code!(target.span()=> spec.advises::<#target>();));

    let (ty, mut generics) = (&block.self_ty, block.generics.clone());
    if !generics.params.is_empty() {
        generics
            .make_where_clause()
            .predicates
            .push(parse_quote!(Self: __mvc::Send + __mvc::Sync + 'static));
    }
    let (generics, _, bounds) = generics.split_for_impl();
    let (import, quiet) = (expand::import(), expand::quiet());
    let role = if is_advice { code!(Advice) } else { code!(Controller) };
    code! {
        #errors
        #block
        #quiet
        const _: () = {
            #import
            #link_names
            impl #generics #ty #bounds {
                #link_constants
                #(fn #names(this: &Self, spec: &mut __mvc::Spec) { #bodies })*
            }
            impl #generics __mvc::#role for #ty #bounds {
                fn __describe(&self, spec: &mut __mvc::Spec) {
                    let this = self;
                    #place #own #beside #(#targets)*
                    #(Self::#names(this, spec.member());)*
                }
            }
        };
    }
}

fn handler_names(block: &ItemImpl) -> Vec<Ident> {
    let name = |member: &ImplItem| match member {
        ImplItem::Fn(method) if attributes::has(&method.attrs, &[MAPPINGS]) => {
            Some(method.sig.ident.clone())
        }
        _ => None,
    };
    block.items.iter().filter_map(name).collect()
}

/// What goes beside the `impl`, and what goes in it. A private method is linked to all the same.
fn link_targets(
    owner: &Owner<'_>,
    functions: &[Function],
    handlers: &[Ident],
    errors: &Errors,
) -> (TokenStream, TokenStream) {
    let public = syn::Visibility::Public(syn::Token![pub](proc_macro2::Span::mixed_site()));
    let sound = functions.iter().map(|function| LinkTarget::new(function, &public, Some(owner)));
    let unsound = handlers.iter().filter(|_| !errors.is_empty());
    let unsound = unsound.map(|name| LinkTarget::in_spite_of(errors, name, &public));
    sound.chain(unsound).map(|target| (target.names, target.constant)).unzip()
}

fn misplaced(attribute: &Taken, is_advice: bool) -> Option<String> {
    let name = &attribute.name;
    if attribute.is(OWNERS) {
        Some(ONE_OWNER.to_owned())
    } else if is_advice {
        Some(format!("#[{name}] has no effect on an advice; put it on a controller or a handler"))
    } else if attribute.is(MAPPINGS) {
        Some(misplaced_mapping(attribute))
    } else {
        (name == "response_status" || name != "secured" && attribute.is(GUARDS))
            .then(|| format!("#[{name}] goes on each handler, not on the controller"))
    }
}

fn members(block: &mut ItemImpl, is_advice: bool, errors: &mut Errors) -> Vec<Function> {
    let mut functions = Vec::new();
    for member in &mut block.items {
        let ImplItem::Fn(method) = member else { continue };
        if !attributes::has(&method.attrs, &[MAPPINGS, MEMBERS]) {
            if let Some((at, message)) = misplaced::missing_mapping(&method.attrs, &method.sig) {
                errors.add(at, message);
                misplaced::make_plain(&mut method.attrs, &mut method.sig);
            }
            method.attrs.push(Mark::Member.attribute());
            continue;
        }
        let function =
            parse::function(None, &mut method.attrs, &mut method.sig, &method.block, errors);
        if is_advice
            && function.as_ref().is_some_and(|function| matches!(function.role, Role::Handler(_)))
        {
            errors.add(
                &method.sig.ident,
                "an advice has no routes; move this handler to a #[controller]",
            );
        }
        functions.extend(function);
    }
    functions
}

fn type_name(ty: &Type) -> Ident {
    match ty {
        Type::Group(group) => type_name(&group.elem),
        Type::Path(path) if !path.path.segments.is_empty() => {
            path.path.segments[path.path.segments.len() - 1].ident.clone()
        }
        other => Ident::new("Controller", quote!(#other).span()),
    }
}
