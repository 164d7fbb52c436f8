//! A parameter, or a field of an `Extract` struct.

use quote::ToTokens;
use syn::{
    Attribute, Expr, ExprLit, Ident, Lit, LitStr, Pat, Type, ext::IdentExt, spanned::Spanned,
};

use super::{
    arguments::{Argument, arguments, refuse_repeats, string, ungrouped},
    types::{bare, focus, is_named, type_parts},
    valid::checks,
};
use crate::{
    attributes::{self, GUARDS, OPENERS, SOURCES, Taken},
    errors::{closest, fail},
    model::{Named, Origin, Parameter, Passing, TypeParts},
    tokens::find_self,
};

/// The last is for matrix variables only.
const OPTIONS: &[&str] = &["default", "with", "format", "split", "flatten", "of"];

/// `expects_error` is true until an exception handler's `&E` has been met.
pub fn parameter(
    attributes: &[Attribute],
    pattern: &Pat,
    ty: &Type,
    expects_error: bool,
) -> syn::Result<Parameter> {
    let mut rest = attributes.to_vec();
    let (sources, valid) =
        (attributes::take(&mut rest, &[SOURCES]), attributes::take(&mut rest, &[&["valid"]]));
    refuse_near_misses(&rest)?;
    if let Some(Taken { name, .. }) = attributes::take(&mut rest, &[GUARDS, OPENERS]).first() {
        return fail(
            name,
            format!("#[{name}] guards a whole function; move it beside the mapping"),
        );
    }
    let parts = type_parts(ty);
    let origin = match &*sources {
        [] => unannotated(ty, &parts, expects_error)?,
        [source] => annotated(source, pattern)?,
        [first, second, ..] => {
            return fail(
                &second.name,
                format!("a value has one source; keep #[{}] or #[{}]", first.name, second.name),
            );
        }
    };
    check_type(ty, &parts, &origin)?;
    let is_from_client = matches!(
        origin,
        Origin::Named(_) | Origin::Body | Origin::Part(_) | Origin::Resolver(_) | Origin::Extractor
    );
    if let Some(valid) = valid.first().filter(|_| !is_from_client) {
        return fail(
            &valid.name,
            "#[valid] checks what a client sends, and this value is the server's own; drop it",
        );
    }
    if parts.handed && matches!(origin, Origin::Attribute(_) | Origin::Model(_) | Origin::User) {
        return fail(
            ty,
            "`BindErrors` are a client's mistakes, and this value is the server's own; take an `Option`",
        );
    }
    let checks = valid
        .iter()
        .map(|valid| checks(valid, &parts.inner))
        .collect::<syn::Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect();
    Ok(Parameter {
        pattern: pattern.clone(),
        span: focus(&parts.inner),
        origin,
        parts,
        checks,
        doc: attributes::doc(attributes),
    })
}

/// Spring's `@RequestParam`, or a slip of the finger.
pub(super) fn near_miss(attribute: &Attribute) -> Option<(&Ident, &'static str)> {
    let name = attribute.path().get_ident()?;
    let meant = match &*name.to_string().to_lowercase().replace('_', "") {
        "validated" => "valid",
        "authenticationprincipal" => "auth_user",
        "pathparam" => "path_variable",
        "queryparam" => "request_param",
        _ => closest(&name.to_string(), &[SOURCES, &["valid"]].concat())?,
    };
    Some((name, meant))
}

fn refuse_near_misses(attributes: &[Attribute]) -> syn::Result<()> {
    match attributes.iter().find_map(near_miss) {
        Some((name, meant)) => {
            fail(name, format!("there is no attribute `{name}`; did you mean `{meant}`?"))
        }
        None => Ok(()),
    }
}

fn unannotated(ty: &Type, parts: &TypeParts, expects_error: bool) -> syn::Result<Origin> {
    match parts.passing {
        Passing::Reference if is_named(&parts.owned, "Exchange") => Ok(Origin::Exchange),
        Passing::Reference
            if expects_error
                && (is_named(&parts.owned, "Exception")
                    || matches!(bare(&parts.owned), Type::TraitObject(_))) =>
        {
            fail(ty, "to catch every error take `&Problem`; its `cause()` is the `Exception`")
        }
        Passing::Reference | Passing::Slice if expects_error && !parts.optional => {
            Ok(Origin::Error)
        }
        _ if is_named(&parts.inner, "String") => fail(
            ty,
            "nothing says where this text comes from; add #[request_param], #[path_variable], or #[request_body] for the whole body",
        ),
        Passing::Reference | Passing::Slice => fail(
            ty,
            "nothing says where this comes from; add an attribute such as #[auth_user] or #[request_attribute]",
        ),
        Passing::Value if is_named(&parts.owned, "Exchange") => {
            fail(ty, "the exchange is only lent; take `&Exchange` or `&mut Exchange`")
        }
        Passing::Value => Ok(Origin::Extractor),
    }
}

fn check_type(ty: &Type, parts: &TypeParts, origin: &Origin) -> syn::Result<()> {
    let wrapper = ["Json", "Form", "Query", "Path"].into_iter().find(|name| {
        super::types::arguments_of(&parts.inner, name).is_some_and(|inner| inner.len() == 1)
    });
    match (bare(ty), origin) {
        (_, Origin::Exchange) => Ok(()),
        (Type::Reference(reference), _) if reference.mutability.is_some() => {
            fail(ty, "this cannot be borrowed mutably; take it by value, or as `&`")
        }
        (Type::ImplTrait(_), _) => fail(ty, "a parameter needs a concrete type to be bound to"),
        _ if parts.handed && parts.passing != Passing::Value => {
            fail(ty, "the value in `Result<_, BindErrors>` must be owned")
        }
        (_, Origin::Named(_) | Origin::Body) if wrapper.is_some() => fail(
            ty,
            format!(
                "the attribute does the work of `{}<…>`; take the type inside it, or drop the attribute",
                wrapper.unwrap_or_default()
            ),
        ),
        (_, Origin::Named(_) | Origin::Body)
            if matches!(bare(&parts.inner), Type::Reference(_)) =>
        {
            fail(ty, "a request's value does not live for ever; drop the `'static`")
        }
        (_, Origin::Named(_)) if is_named(&parts.inner, "HeaderMap") => {
            fail(ty, "`HeaderMap` is an extractor of its own; drop the attribute")
        }
        (_, Origin::Named(_) | Origin::Body) if is_named(&parts.inner, "UploadedFile") => {
            fail(ty, "a file is a part of the body; use #[request_part]")
        }
        _ => Ok(()),
    }
}

fn annotated(attribute: &Taken, pattern: &Pat) -> syn::Result<Origin> {
    let kind = attribute.name.to_string();
    match &*kind {
        "request_part" if !cfg!(feature = "multipart") => {
            return fail(
                &attribute.name,
                "#[request_part] needs the `multipart` feature of axum-mvc",
            );
        }
        "session_attribute" if !cfg!(feature = "sessions") => {
            return fail(
                &attribute.name,
                "#[session_attribute] needs the `sessions` feature of axum-mvc",
            );
        }
        "resolve" if attribute.arguments.is_empty() => {
            return fail(&attribute.name, "name the resolver: #[resolve(MyResolver)]");
        }
        "resolve" => return Ok(Origin::Resolver(syn::parse2(attribute.arguments.clone())?)),
        _ => {}
    }
    let mut options = arguments(attribute)?;
    refuse_repeats(&options)?;
    options.iter().try_for_each(|option| refuse_spring_habit(attribute, option))?;
    let takes_name = !matches!(&*kind, "request_body" | "auth_user");
    let given = match options.first() {
        Some(Argument::Bare(key @ Expr::Path(_)))
            if kind == "request_attribute" && options.len() == 1 =>
        {
            return Ok(Origin::Attribute(Err(Box::new(key.clone()))));
        }
        Some(Argument::Bare(name @ Expr::Lit(_))) if takes_name => Some(string(name)?),
        Some(option @ Argument::Bare(name @ Expr::Path(_)))
            if takes_name && closest(&option.word(), OPTIONS).is_none() =>
        {
            return fail(name, format!("the name is a string literal: #[{kind}(\"name\")]"));
        }
        _ => None,
    };
    options.drain(..usize::from(given.is_some()));
    let source = match &*kind {
        "path_variable" => "Path",
        "request_param" => "Query",
        "request_header" => "Header",
        "cookie_value" => "Cookie",
        "matrix_variable" => "Matrix",
        _ => {
            options.first().map_or(Ok(()), |option| option.unknown(&attribute.name, &[]))?;
            let name = || name(given.clone(), pattern, attribute).map(|name| name.value());
            return Ok(match &*kind {
                "request_body" => Origin::Body,
                "auth_user" => Origin::User,
                "request_part" => Origin::Part(name()?),
                "request_attribute" => Origin::Attribute(Ok(name()?)),
                "session_attribute" => Origin::Session(name()?),
                _ => Origin::Model(name()?),
            });
        }
    };
    named(source, attribute, given, options, pattern).map(|named| Origin::Named(Box::new(named)))
}

fn refuse_spring_habit(attribute: &Taken, option: &Argument) -> syn::Result<()> {
    if matches!(&*option.word(), "required" | "optional") {
        return fail(
            option,
            format!(
                "there is no `{}`: a parameter is optional when its type is `Option<T>`",
                option.word()
            ),
        );
    }
    let Argument::Assigned(key, value) = option else { return Ok(()) };
    match &*key.to_string() {
        "value" | "name" => {
            fail(key, format!("the name takes no `{key} =`; write #[{}({value})]", attribute.name))
        }
        "defaultValue" | "default_value" => {
            fail(key, format!("there is no `{key}`; write `default = {value}`"))
        }
        "pathVar" | "path_var" => fail(key, format!("there is no `{key}`; write `of = {value}`")),
        _ => Ok(()),
    }
}

/// A leading underscore only says that the parameter is unused.
fn name(given: Option<LitStr>, pattern: &Pat, attribute: &Taken) -> syn::Result<LitStr> {
    match (given, pattern) {
        (Some(given), _) if given.value().is_empty() => {
            fail(given, "the name is empty; to bind all names, write `flatten`")
        }
        (Some(given), _) => Ok(given),
        (None, Pat::Ident(own)) => {
            let text = own.ident.unraw().to_string();
            let text = text.strip_prefix('_').unwrap_or(&text);
            Ok(LitStr::new(
                &if attribute.name == "request_header" {
                    text.replace('_', "-")
                } else {
                    text.to_owned()
                },
                own.ident.span(),
            ))
        }
        (None, _) => fail(
            pattern,
            format!(
                "this parameter has no name to look for; write #[{}(\"name\")]",
                attribute.name
            ),
        ),
    }
}

fn named(
    source: &'static str,
    attribute: &Taken,
    given: Option<LitStr>,
    options: Vec<Argument>,
    pattern: &Pat,
) -> syn::Result<Named> {
    let unnamed = LitStr::new("", pattern.span());
    let mut named = Named {
        source,
        name: unnamed,
        default: None,
        with: None,
        format: None,
        split: None,
        of: None,
    };
    let flatten = options
        .iter()
        .any(|option| matches!(option, Argument::Bare(_)) && option.word() == "flatten");
    let known = &OPTIONS[..OPTIONS.len() - usize::from(source != "Matrix")];
    for option in options {
        match (&*option.word(), option) {
            ("flatten", flag @ Argument::Bare(_)) if given.is_some() => {
                return fail(
                    flag,
                    "`flatten` binds all names, so it takes none; drop one of the two",
                );
            }
            ("flatten", Argument::Bare(_)) => {}
            ("with" | "format" | "default", option @ Argument::Assigned(..)) if flatten => {
                return fail(
                    &option,
                    format!(
                        "`{}` is for one value; with `flatten`, use serde's attributes on the fields",
                        option.word()
                    ),
                );
            }
            ("with" | "format", option) if named.with.is_some() || named.format.is_some() => {
                return fail(option, "`with` and `format` both parse the value; keep one");
            }
            ("default", Argument::Bare(_)) => named.default = Some(None),
            ("default", Argument::Assigned(_, value)) => {
                named.default = Some(Some(default_text(syn::parse2(value)?)?))
            }
            ("with", Argument::Assigned(_, value)) if string(&value).is_ok() => {
                return fail(value, "`with` takes a function, with no quotes");
            }
            ("with", Argument::Assigned(_, value)) if find_self(&value).is_some() => {
                return fail(
                    value,
                    "`with` takes a plain function, which cannot use `self`; use #[resolve(…)]",
                );
            }
            ("with", Argument::Assigned(_, value)) => named.with = Some(syn::parse2(value)?),
            ("format", Argument::Assigned(_, value)) if !string(&value)?.value().contains('%') => {
                return fail(value, "a format is written as for strftime, such as \"%Y-%m-%d\"");
            }
            ("format", Argument::Assigned(_, value)) => named.format = Some(string(&value)?),
            ("split", Argument::Assigned(_, value)) if string(&value)?.value().is_empty() => {
                return fail(value, "the separator is empty; write `split = \",\"`");
            }
            ("split", Argument::Assigned(_, value)) => named.split = Some(string(&value)?),
            ("of", Argument::Assigned(_, value)) if source == "Matrix" => {
                named.of = Some(string(&value)?)
            }
            (_, other) => return other.unknown(&attribute.name, known),
        }
    }
    if !flatten {
        named.name = name(given, pattern, attribute)?;
    }
    if source == "Header" {
        let text = named.name.value().to_ascii_lowercase();
        if !flatten
            && (text.contains(['=', '!'])
                || axum_mvc_pattern::Condition::parse_header(&text).is_err())
        {
            return fail(
                &named.name,
                format!("`{text}` is not a header name; use letters, digits and `-`"),
            );
        }
        named.name = LitStr::new(&text, named.name.span());
    }
    Ok(named)
}

/// A default is text, which is bound as if the client had sent it.
fn default_text(value: Expr) -> syn::Result<String> {
    match ungrouped(value) {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Ok(text.value()),
        Expr::Lit(ExprLit { lit: Lit::Int(number), .. }) => Ok(number.base10_digits().to_owned()),
        Expr::Lit(ExprLit { lit: Lit::Float(number), .. }) => Ok(number.base10_digits().to_owned()),
        Expr::Lit(ExprLit { lit: Lit::Bool(flag), .. }) => Ok(flag.value.to_string()),
        Expr::Unary(negative) if negative.op.to_token_stream().to_string() == "-" => {
            default_text(*negative.expr).map(|text| format!("-{text}"))
        }
        other => fail(
            other,
            "a default is a literal, written as a client would send it; `default` alone uses `Default`",
        ),
    }
}
