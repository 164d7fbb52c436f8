//! A handler, exception handler or model method.

use syn::{
    Attribute, Block, Expr, FnArg, GenericParam, ReceiverKind, Safety, Signature, Type,
    ext::IdentExt, parse_quote,
};

use super::{
    annotations,
    arguments::{Argument, arguments, string},
    mapping,
    parameter::{near_miss, parameter},
    streams::declare_streams_static,
    types::{bare, is_named, output},
};
use crate::{
    attributes::{self, GUARDS, MAPPINGS, MEMBERS, Mark, OPENERS, SOURCES, STATUS, Taken, VALUES},
    errors::{Errors, fail},
    model::{Annotations, Function, Origin, Receiver, Role},
    tokens::{bindings, find_self, has_text, makes_flash, view_names},
};

/// Takes the library's attributes off a function, which then compiles as a plain one.
pub fn strip(attributes: &mut Vec<Attribute>, signature: &mut Signature) -> Vec<Taken> {
    for input in &mut signature.inputs {
        if let FnArg::Typed(typed) = input {
            attributes::take(&mut typed.attrs, &[SOURCES, GUARDS, OPENERS, &["valid", "doc"]]);
            typed.attrs.retain(|attribute| near_miss(attribute).is_none());
        }
    }
    let taken = attributes::take(attributes, &[MAPPINGS, MEMBERS, GUARDS, OPENERS, VALUES, STATUS]);
    attributes.push(Mark::Handler.attribute());
    taken
}

/// `invoked` is the attribute whose macro is running, which is no longer on the function.
pub fn function(
    invoked: Option<Taken>,
    attributes: &mut Vec<Attribute>,
    signature: &mut Signature,
    body: &Block,
    errors: &mut Errors,
) -> Option<Function> {
    let (written, is_free) = (signature.clone(), invoked.is_some());
    let taken = invoked.into_iter().chain(strip(attributes, signature));
    let (roles, beside): (Vec<_>, Vec<_>) =
        taken.partition(|attribute| attribute.is(MAPPINGS) || attribute.is(MEMBERS));
    if let [first, second, ..] = &*roles {
        let remedy = if first.is(MAPPINGS) && second.is(MAPPINGS) {
            "give one #[request_mapping] several paths or methods"
        } else {
            "split it in two"
        };
        errors.add(&second.name, format!("this function already has #[{}]; {remedy}", first.name));
    }
    let role = errors.keep(role(roles.first()?, &written));
    let allowed = |attribute: &Taken| {
        roles[0].is(MAPPINGS)
            || roles[0].name == "exception_handler" && attribute.name == "response_status"
    };
    let (beside, misplaced): (Vec<_>, Vec<_>) = beside.into_iter().partition(allowed);
    for attribute in misplaced {
        errors.add(
            &attribute.name,
            format!(
                "#[{}] has no effect beside #[{}]; put it on the handlers that need it",
                attribute.name, roles[0].name
            ),
        );
    }
    let annotations = annotations(&beside, errors);
    count_as_used(signature, &annotations);
    errors.keep(check_signature(&written));
    errors.keep(declare_streams_static(signature));
    let receiver = written.receiver().and_then(|own| errors.keep(receiver(own)));
    if is_free {
        errors.keep(refuse_self(&beside, &written));
    }

    let mut expects_error = roles[0].name == "exception_handler";
    let mut parameters = Vec::new();
    let mut complete = true;
    for input in &written.inputs {
        let FnArg::Typed(typed) = input else { continue };
        let parsed = errors.keep(parameter(&typed.attrs, &typed.pat, &typed.ty, expects_error));
        expects_error &=
            !parsed.as_ref().is_some_and(|parsed| matches!(parsed.origin, Origin::Error));
        complete &= parsed.is_some();
        parameters.extend(parsed);
    }
    if expects_error && complete && role.is_some() {
        errors.add(&written.ident, "an exception handler takes its error by reference: add `error: &MyError`, or `&Problem` for all");
    }
    let mut role = role.filter(|_| complete)?;
    if let Role::Handler(mapping) = &mut role {
        mapping.deprecated = attributes::is_deprecated(attributes);
    }
    Some(Function {
        role,
        annotations,
        parameters,
        receiver,
        is_async: written.asyncness.is_some(),
        output: output(&written),
        doc: attributes::doc(attributes),
        views: view_names(body),
        makes_flash: makes_flash(body),
        names_url_for: has_text(body, "url_for"),
        name: written.ident,
    })
}

/// Expressions run outside the function, so the compiler cannot see which parameters they use.
fn count_as_used(signature: &mut Signature, annotations: &Annotations) {
    let used: Vec<_> =
        annotations.expressions.iter().flat_map(|(expression, _)| expression.names()).collect();
    for input in &mut signature.inputs {
        if let FnArg::Typed(typed) = input
            && bindings(&typed.pat).iter().any(|name| used.contains(name))
        {
            typed.attrs.push(parse_quote!(#[allow(unused_variables)]));
        }
    }
}

fn role(attribute: &Taken, signature: &Signature) -> syn::Result<Role> {
    if attribute.is(MAPPINGS) {
        return mapping(attribute).map(|mapping| Role::Handler(Box::new(mapping)));
    }
    if attribute.name == "exception_handler" {
        return match attribute.arguments.is_empty() {
            true => arguments(attribute).map(|_| Role::Catcher),
            false => fail(
                &attribute.arguments,
                "the error's type is that of the parameter: write #[exception_handler] and take `&MyError`",
            ),
        };
    }
    let (mut name, mut per_session) = (signature.ident.unraw().to_string(), false);
    for argument in arguments(attribute)? {
        match argument {
            Argument::Bare(given @ Expr::Lit(_)) => name = string(&given)?.value(),
            Argument::Assigned(key, scope) if key == "scope" => match &*scope.to_string() {
                "request" => per_session = false,
                "session" if cfg!(feature = "sessions") => per_session = true,
                "session" => {
                    return fail(
                        scope,
                        "`scope = session` needs the `sessions` feature of axum-mvc",
                    );
                }
                _ => return fail(scope, "the scope is `request` or `session`, with no quotes"),
            },
            Argument::Assigned(key, value) if key == "value" || key == "name" => {
                return fail(
                    &key,
                    format!("the name takes no `{key} =`; write #[model_attribute({value})]"),
                );
            }
            other => return other.unknown(&attribute.name, &["scope"]),
        }
    }
    Ok(Role::Model { name, per_session })
}

fn refuse_self(beside: &[Taken], signature: &Signature) -> syn::Result<()> {
    let mut uses = beside.iter().filter_map(|attribute| find_self(&attribute.arguments));
    match uses.next().or_else(|| find_self(&signature.inputs)) {
        Some(at) => fail(at, "a free function has no `self`; make it a method of a #[controller]"),
        None => Ok(()),
    }
}

fn check_signature(signature: &Signature) -> syn::Result<()> {
    if let Safety::Unsafe(keyword) = &signature.safety {
        return fail(keyword, "any request may call this function, so it cannot be `unsafe`");
    }
    if let Some(generic) = signature
        .generics
        .params
        .iter()
        .find(|generic| !matches!(generic, GenericParam::Lifetime(_)))
    {
        return fail(
            generic,
            "nothing could choose this function's generic argument; make the controller generic instead",
        );
    }
    Ok(())
}

fn receiver(written: &syn::Receiver) -> syn::Result<Receiver> {
    let found = match &written.kind {
        ReceiverKind::Reference(_, _, None) => Some(Receiver::Reference),
        ReceiverKind::Typed(_, ty) => match bare(ty) {
            Type::Reference(loan) if loan.mutability.is_some() => None,
            Type::Reference(loan) if is_named(&loan.elem, "Arc") => Some(Receiver::SharedReference),
            Type::Reference(loan) => is_named(&loan.elem, "Self").then_some(Receiver::Reference),
            other => is_named(other, "Arc").then_some(Receiver::Shared),
        },
        _ => None,
    };
    let message = "all requests share the controller, so take `&self` or `self: Arc<Self>`; keep what changes in a `Mutex` or an atomic";
    found.map_or_else(|| fail(written, message), Ok)
}
