//! Access attributes, and the others that stand beside a mapping.

use std::net::IpAddr;

use quote::ToTokens;
use syn::{
    Expr, ExprLit, Ident, Lit, LitStr, Pat, Token,
    parse::{ParseStream, Parser},
};

use super::{
    arguments::{Argument, arguments, items, list, string, ungrouped},
    spacing::text,
};
use crate::{
    attributes::{GUARDS, Taken, VALUES},
    errors::{Errors, fail},
    model::{Annotations, Expression, Rule, Status, Test},
};

pub fn annotations(attributes: &[Taken], errors: &mut Errors) -> Annotations {
    let mut all = Annotations::default();
    for (at, attribute) in attributes.iter().enumerate() {
        let repeated = attributes[..at].iter().any(|earlier| earlier.name == attribute.name);
        if repeated && attribute.is(&["permit_all", "cross_origin", "response_status"]) {
            errors.add(&attribute.name, format!("#[{}] is given twice; keep one", attribute.name));
        } else {
            errors.keep(add(&mut all, attribute));
        }
    }
    // Beside an expression, it lifts the controller's rule and leaves the expression its caller.
    let rivals = if all.permit == Some(true) { GUARDS } else { &["secured"] };
    if let Some(permit) = attributes.iter().find(|attribute| attribute.name == "permit_all")
        && let Some(other) = attributes.iter().find(|attribute| attribute.is(rivals))
    {
        let anonymous = if other.name == "secured" { "" } else { "(anonymous)" };
        errors.add(
            &permit.name,
            format!("#[permit_all{anonymous}] contradicts #[{}]; keep one", other.name),
        );
    }
    all.expressions.sort_by_key(|(expression, _)| match expression {
        Expression::PreFilter(..) => 0,
        Expression::PreAuthorize(..) => 1,
        Expression::PostFilter(_) => 2,
        Expression::PostAuthorize(..) => 3,
    });
    all
}

fn add(all: &mut Annotations, attribute: &Taken) -> syn::Result<()> {
    let name = &attribute.name;
    if attribute.is_assignment {
        return arguments(attribute).map(drop);
    }
    match &*name.to_string() {
        "secured" => all.rules.push(secured(attribute)?),
        "permit_all" => all.permit = Some(permit(attribute)?),
        "ip_restricted" => all.addresses.push(addresses(attribute)?),
        "response_status" => all.status = Some(status(attribute, 200)?),
        _ if attribute.arguments.is_empty() => {
            return fail(name, format!("#[{name}] needs an expression: #[{name}(…)]"));
        }
        _ if attribute.is(VALUES) => all.values.push((name.clone(), single(attribute)?)),
        _ => {
            let (attribute, message) = without_message(attribute);
            let words = format!("{name}({})", text(attribute.arguments.clone()));
            all.expressions.push((expression(&attribute, message)?, words));
        }
    }
    Ok(())
}

fn single(attribute: &Taken) -> syn::Result<Expr> {
    let parser = |input: ParseStream<'_>| {
        input.parse_terminated(<Expr as syn::parse::Parse>::parse, Token![,])
    };
    let mut values = parser.parse2(attribute.arguments.clone())?.into_iter();
    match (values.next(), values.next()) {
        (Some(Expr::Assign(option)), _) if attribute.is(VALUES) => {
            let example = match &*attribute.name.to_string() {
                "cross_origin" => "CorsLayer::new().allow_origin(…)",
                _ => "MyType { … }",
            };
            fail(
                option.left,
                format!("#[{0}] takes a value, not options: #[{0}({example})]", attribute.name),
            )
        }
        (Some(value), None) => Ok(ungrouped(value)),
        (_, extra) => fail(
            extra,
            format!(
                "#[{}] takes one expression; write it again for each other one",
                attribute.name
            ),
        ),
    }
}

fn secured(attribute: &Taken) -> syn::Result<Rule> {
    let mut rules = terms(arguments(attribute)?, &attribute.name)?;
    if rules.iter().filter(|rule| !matches!(rule, Rule::Via(_))).count() > 1
        || rules.len() > 2
        || matches!(&*rules, [Rule::Via(_), Rule::Via(_)])
    {
        let listed = &attribute.arguments;
        return fail(
            listed,
            format!("does this need one of them or all? Write any({listed}) or all({listed})"),
        );
    }
    Ok(if rules.len() > 1 { Rule::All(rules) } else { rules.pop().unwrap_or(Rule::Authenticated) })
}

fn terms(arguments: Vec<Argument>, attribute: &Ident) -> syn::Result<Vec<Rule>> {
    let term = |argument: Argument| match (&*argument.word(), argument) {
        ("any" | "all", Argument::Nested(key, inner)) if list(inner.clone())?.is_empty() => {
            fail(&key, format!("`{key}()` is empty; list the permissions or roles in it"))
        }
        ("any", Argument::Nested(_, inner)) => terms(list(inner)?, attribute).map(Rule::Any),
        ("all", Argument::Nested(_, inner)) => terms(list(inner)?, attribute).map(Rule::All),
        ("permission", Argument::Assigned(_, value)) => {
            name(syn::parse2(value)?).map(Rule::Permission)
        }
        ("role", Argument::Assigned(_, value)) => name(syn::parse2(value)?).map(Rule::Role),
        ("via", Argument::Assigned(_, value)) => name(syn::parse2(value)?).map(Rule::Via),
        ("hasRole" | "has_role", Argument::Nested(key, role)) => {
            fail(key, format!("write `role = {role}`"))
        }
        ("hasAuthority" | "has_permission", Argument::Nested(key, permission)) => {
            fail(key, format!("write `permission = {permission}`"))
        }
        ("value", Argument::Assigned(key, value)) => {
            fail(key, format!("the permission takes no `value =`; write #[secured({value})]"))
        }
        (_, Argument::Bare(Expr::Path(word)))
            if word
                .path
                .get_ident()
                .is_some_and(|word| word.to_string().starts_with(char::is_lowercase)) =>
        {
            let text = word.to_token_stream();
            fail(
                &word,
                format!(
                    "a name is a string or a constant; write \"{text}\" for a permission, or `role = \"{text}\"`"
                ),
            )
        }
        (_, Argument::Bare(value)) => name(value).map(Rule::Permission),
        (_, other) => other.unknown(attribute, &["permission", "role", "via", "any", "all"]),
    };
    arguments.into_iter().map(term).collect()
}

fn name(value: Expr) -> syn::Result<Expr> {
    match (ungrouped(value.clone()), string(&value).map(|literal| literal.value())) {
        (_, Ok(text)) if text.trim().is_empty() => {
            fail(value, "this name is empty; for any caller, write #[secured] alone")
        }
        (_, Ok(text)) if text.contains("('") => fail(
            value,
            "a rule is Rust, not a string: write #[secured(role = \"admin\")] or #[secured(\"permission\")]",
        ),
        (_, Ok(_)) | (Expr::Path(_), _) => Ok(value),
        (Expr::Array(_), _) => {
            fail(value, "does this need one of them or all? Write any(…) or all(…)")
        }
        _ => fail(value, "write a string or a constant; for a condition, use #[pre_authorize(…)]"),
    }
}

fn permit(attribute: &Taken) -> syn::Result<bool> {
    let anonymous = |argument: &Argument| match argument {
        Argument::Bare(_) if argument.word() == "anonymous" => Ok(true),
        other => other.unknown(&attribute.name, &["anonymous"]),
    };
    arguments(attribute)?.iter().try_fold(false, |_, argument| anonymous(argument))
}

fn addresses(attribute: &Taken) -> syn::Result<(Vec<syn::LitStr>, Vec<syn::LitStr>)> {
    let (mut networks, mut lists) = (Vec::new(), Vec::new());
    for argument in arguments(attribute)? {
        match argument {
            Argument::Assigned(key, value) if key == "list" => items(value)?
                .iter()
                .try_for_each(|name| string(name).map(|name| lists.push(name)))?,
            Argument::Bare(value) => items(value.into_token_stream())?
                .iter()
                .try_for_each(|text| network(text).map(|text| networks.push(text)))?,
            other => return other.unknown(&attribute.name, &["list"]),
        }
    }
    match networks.is_empty() && lists.is_empty() {
        true => fail(
            &attribute.name,
            "say from where: #[ip_restricted(\"192.0.2.0/24\")] or #[ip_restricted(list = \"office\")]",
        ),
        false => Ok((networks, lists)),
    }
}

fn network(value: &Expr) -> syn::Result<syn::LitStr> {
    let text = string(value)?.value();
    match text.parse::<ipnet::IpNet>().is_ok() || text.parse::<IpAddr>().is_ok() {
        true => string(value),
        false => fail(
            value,
            format!(
                "`{text}` is neither an address nor a network like 192.0.2.0/24; a named list is `list = \"name\"`"
            ),
        ),
    }
}

pub fn status(attribute: &Taken, lowest: u16) -> syn::Result<Status> {
    match &*arguments(attribute)? {
        [Argument::Bare(Expr::Lit(ExprLit { lit: Lit::Int(code), .. }))] => {
            match code.base10_parse() {
                Ok(number) if (lowest..600).contains(&number) => Ok(Status::Code(number)),
                _ => fail(code, format!("the status must be from {lowest} to 599")),
            }
        }
        [Argument::Bare(constant @ Expr::Path(_))] => Ok(Status::Constant(constant.clone())),
        other => {
            let at =
                other.last().map_or(attribute.name.to_token_stream(), ToTokens::to_token_stream);
            fail(
                at,
                "write one status: #[response_status(404)] or #[response_status(StatusCode::NOT_FOUND)]",
            )
        }
    }
}

/// Splits `, message = "…"` off the end of an attribute that refuses.
fn without_message(attribute: &Taken) -> (Taken, Option<LitStr>) {
    let parser = |input: ParseStream<'_>| {
        let condition: Expr = input.parse()?;
        let (_, key, _) =
            (input.parse::<Token![,]>()?, input.parse::<Ident>()?, input.parse::<Token![=]>()?);
        let (message, _) = (input.parse::<LitStr>()?, input.parse::<Option<Token![,]>>()?);
        Ok((condition, key, message))
    };
    match parser.parse2(attribute.arguments.clone()) {
        Ok((condition, key, message))
            if key == "message" && attribute.is(&["pre_authorize", "post_authorize"]) =>
        {
            (Taken { arguments: condition.into_token_stream(), ..attribute.clone() }, Some(message))
        }
        _ => (attribute.clone(), None),
    }
}

fn expression(attribute: &Taken, message: Option<LitStr>) -> syn::Result<Expression> {
    if attribute.name == "pre_filter" {
        let parser = |input: ParseStream<'_>| {
            Ok((input.parse::<Ident>()?, input.parse::<Token![,]>()?, input.parse::<Expr>()?))
        };
        return match parser.parse2(attribute.arguments.clone()) {
            Ok((target, _, closure)) => Ok(Expression::PreFilter(target, test(closure)?)),
            Err(_) => fail(
                &attribute.arguments,
                "name the parameter to filter, then the test: #[pre_filter(ids, |id| …)]",
            ),
        };
    }
    match single(attribute)? {
        text @ Expr::Lit(ExprLit { lit: Lit::Str(_), .. }) => fail(
            text,
            "the condition is Rust, not a string: drop the quotes, as in `principal.has_role(\"admin\")`",
        ),
        closure @ Expr::Closure(_) if attribute.name == "pre_authorize" => {
            fail(closure, "write the condition alone; the parameters are in scope by name")
        }
        Expr::Assign(assignment) => {
            fail(assignment.eq_token, "this assigns; to compare, write `==`")
        }
        condition if attribute.name == "pre_authorize" => {
            Ok(Expression::PreAuthorize(condition, message))
        }
        closure if attribute.name == "post_filter" => test(closure).map(Expression::PostFilter),
        closure => Ok(Expression::PostAuthorize(test(closure)?, message)),
    }
}

fn test(closure: Expr) -> syn::Result<Test> {
    match ungrouped(closure) {
        // rust-analyzer's `macro_rules!` passes an expression on in parentheses.
        Expr::Paren(inner) if matches!(*inner.expr, Expr::Closure(_)) => test(*inner.expr),
        Expr::Closure(closure) if closure.inputs.len() == 1 => {
            let item: Pat = closure.inputs[0].clone();
            Ok(Test { item, condition: *closure.body })
        }
        other => fail(other, "write a closure with one argument, the value to test: |item| …"),
    }
}
