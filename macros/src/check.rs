//! Rules that span several attributes.

use axum_mvc_pattern::{Pattern, combine};
use quote::ToTokens;
use syn::LitStr;

use crate::{
    errors::Errors,
    model::{Expression, Function, Mapping, Origin, Parameter, Passing, Role},
    tokens::{bindings, is_whole},
};

pub fn function(function: &Function, outer: &Mapping, errors: &mut Errors) {
    body_is_read_once(&function.parameters, errors);
    filters_have_targets(function, errors);
    match &function.role {
        Role::Handler(own) => variables_exist(function, outer, own, errors),
        Role::Catcher => catcher_parameters(function, errors),
        Role::Model { .. } => model_is_owned(function, errors),
    }
}

/// A body is either one document or a set of parts.
pub fn body_is_read_once(parameters: &[Parameter], errors: &mut Errors) {
    let mut readers =
        parameters.iter().filter(|parameter| matches!(parameter.origin, Origin::Body));
    if let (Some(first), Some(second)) = (readers.next(), readers.next()) {
        let first = first.pattern.to_token_stream();
        errors.add(&second.pattern, format!("`{first}` already reads the body, and a body can be read once; join the two in one struct"));
    }
}

/// The body may be spent, and the model unfinished, by the time that an error is handled.
fn catcher_parameters(function: &Function, errors: &mut Errors) {
    for parameter in &function.parameters {
        match parameter.origin {
            Origin::Body | Origin::Part(_) => errors.add(&parameter.pattern, "an exception handler cannot read the body; put what it needs in the error"),
            Origin::Model(_) => errors.add(&parameter.pattern, "the model may be unfinished after an error; take this as an optional #[request_attribute]"),
            _ => {}
        }
    }
}

/// The model outlives the call.
fn model_is_owned(function: &Function, errors: &mut Errors) {
    if function.output.loan.is_some() {
        let message = "the model keeps its values, so this one cannot be borrowed; return an owned value, an `Arc`, or a `&'static`";
        errors.keep::<()>(Err(syn::Error::new(function.output.span, message)));
    }
}

fn filters_have_targets(function: &Function, errors: &mut Errors) {
    for (expression, _) in &function.annotations.expressions {
        let Expression::PreFilter(target, _) = expression else { continue };
        match function.parameters.iter().find(|parameter| bindings(&parameter.pattern).contains(target)) {
            None => errors.add(
                target,
                format!("`{}` has no parameter `{target}`; name the one to filter", function.name),
            ),
            Some(parameter) if parameter.parts.passing != Passing::Value => errors.add(
                target,
                format!("`{target}` is borrowed, so it cannot be filtered; take it by value"),
            ),
            Some(parameter) if !is_whole(&parameter.pattern) => errors.add(
                target,
                format!("`{target}` is in a pattern that leaves parts out, so it cannot be put back; name every part"),
            ),
            Some(_) => {}
        }
    }
}

/// Each whole pattern, with its variables and those of one host.
fn patterns(outer: &Mapping, own: &Mapping, errors: &mut Errors) -> Vec<(String, Vec<String>)> {
    let texts = |literals: &[LitStr]| {
        literals
            .iter()
            .map(LitStr::value)
            .chain(literals.is_empty().then(String::new))
            .collect::<Vec<_>>()
    };
    let hosts = if own.hosts.is_empty() { &outer.hosts } else { &own.hosts };
    let mut patterns = Vec::new();
    for (at, path) in texts(&own.paths).iter().enumerate() {
        for prefix in texts(&outer.paths) {
            let joined = combine(&prefix, path).map_err(|error| {
                errors.add(
                    own.paths.get(at),
                    format!("`{prefix}` and `{path}` cannot be joined: {error}"),
                )
            });
            let Ok(pattern) = joined else { continue };
            for (at, host) in texts(hosts).iter().enumerate() {
                let of_host = Pattern::parse_host(host)
                    .map(|host| host.variables().to_vec())
                    .unwrap_or_default();
                if let Some(name) = of_host.iter().find(|name| pattern.variables().contains(name)) {
                    errors.add(
                        hosts.get(at),
                        format!("the host and the path both have a variable `{name}`; rename one"),
                    );
                }
                patterns
                    .push((pattern.as_str().to_owned(), [pattern.variables(), &of_host].concat()));
            }
        }
    }
    patterns
}

fn variables_exist(function: &Function, outer: &Mapping, own: &Mapping, errors: &mut Errors) {
    let patterns = patterns(outer, own, errors);
    let wanted = function.parameters.iter().filter_map(|parameter| match &parameter.origin {
        Origin::Named(named) if named.source == "Path" => {
            Some((&named.name, parameter.parts.optional || named.default.is_some()))
        }
        Origin::Named(named) => named.of.as_ref().map(|of| (of, true)),
        _ => None,
    });
    let wanted: Vec<_> = wanted.filter(|(name, _)| !name.value().is_empty()).collect();
    for (literal, optional) in &wanted {
        let name = literal.value();
        let lacking: Vec<_> =
            patterns.iter().filter(|(_, variables)| !variables.contains(&name)).collect();
        let Some((pattern, variables)) = lacking.first() else { continue };
        if lacking.len() == patterns.len() {
            let unused = variables
                .iter()
                .find(|variable| wanted.iter().all(|(taken, _)| taken.value() != **variable));
            let remedy = unused
                .map_or(format!("add `{{{name}}}` to it, or use #[request_param]"), |other| {
                    format!("rename the parameter or write #[path_variable(\"{other}\")]")
                });
            errors.add(literal, format!("the path `{pattern}` has no variable `{name}`; {remedy}"));
        } else if !optional {
            errors.add(
                literal,
                format!(
                    "the path `{pattern}` has no variable `{name}`; make the parameter an `Option`"
                ),
            );
        }
    }
}
