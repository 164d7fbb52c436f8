//! The description and the adapter of one function.

use proc_macro2::TokenStream;
use syn::{Pat, Type, parse_quote};

use super::{
    Bindings, Holder, describe_annotations, describe_mapping, describe_place,
    expressions::Expressions,
};
use crate::{
    model::{Function, Loan, Mapping, Passing, Receiver, Role},
    tokens::{bindings, is_whole, plain_pattern},
};

/// The body of a function that fills `spec`. In a controller, given as `outer`, it also has `this`.
pub fn describe(function: &Function, outer: Option<&Mapping>) -> TokenStream {
    let own_state =
        if let Role::Handler(mapping) = &function.role { mapping.state.as_ref() } else { None };
    let state: Type = own_state
        .or(outer.and_then(|outer| outer.state.as_ref()))
        .cloned()
        .unwrap_or_else(|| parse_quote!(()));
    let bindings = Bindings::new(&function.parameters, &state, Holder::Function);
    let (Bindings { items, describe, .. }, output, span) =
        (&bindings, &function.output.ty, function.output.span);
    let types = code!(span=> __mvc::probe::<#output>().normal_types());
    let role = match &function.role {
        Role::Handler(mapping) => describe_mapping(mapping),
        Role::Catcher => TokenStream::new(),
        Role::Model { name, per_session } => {
            let session = per_session.then(|| code!(spec.needs.session();));
            code!(span=> spec.supplies(#name, #per_session, &#types.0); #session)
        }
    };
    let (place, annotations) =
        (describe_place(&function.name), describe_annotations(&function.annotations));
    let makes_flash = function.makes_flash;
    let flash = cfg!(feature = "sessions").then(|| code!(needs.answers(&#types.0, #makes_flash);));
    let views = &function.views;
    let views = (!views.is_empty()).then(|| code!(spec.views(&[#(#views),*]);));
    let url_for = function.names_url_for.then(|| code!(spec.names_url_for = true;));
    let document = describe_output(function, &types);
    let adapter = adapter(function, &bindings, outer.is_some());
    let call = code!(function.name.span()=> spec.call(|bound, exchange| __mvc::boxed(async move { #adapter })););
    code! {
        #items
        #place #role #annotations #views #url_for #document
        let needs = &mut spec.needs;
        #flash
        #describe
        #call
    }
}

fn describe_output(function: &Function, types: &TokenStream) -> TokenStream {
    // What stands in for an `impl Trait` may not meet the bounds of the type around it.
    if function.output.is_opaque && !cfg!(feature = "openapi") {
        return TokenStream::new();
    }
    let (doc, parts) = (&function.doc, &function.output.parts);
    let document = cfg!(feature = "openapi").then(|| {
        code!(spec.document(#doc, answer.response_doc().chosen(chooses_status), error.error_doc(), may_be_absent);)
    });
    code! {
        let (answer, error, may_be_absent) = #types;
        let (answer, chooses_status) = answer.body_type();
        spec.needs.returns(answer.describer(), error.describer());
        #(spec.needs.response_part(__mvc::probe::<#parts>().describer());)*
        #document
    }
}

fn adapter(function: &Function, bound: &Bindings, in_controller: bool) -> TokenStream {
    let (name, span, bind) = (&function.name, function.output.span, &bound.bind);
    let expressions = Expressions {
        all: function.annotations.expressions.iter().map(|(expression, _)| expression).collect(),
        parameters: function
            .parameters
            .iter()
            .flat_map(|parameter| bindings(&parameter.pattern))
            .collect(),
        in_adapter: in_controller,
        refuse: code!(return __mvc::Err(__mvc::From::from(denial));),
    };
    let (named, arguments) = named_arguments(function, &bound.arguments, &expressions);
    let (before, after) = (expressions.before(), expressions.after());
    let caller =
        (!expressions.all.is_empty()).then(|| code!(let caller = __mvc::principal(exchange)?;));
    let after = (!after.is_empty()).then(|| code!({ let value = &mut value; #after }));
    // A parameter may have the function's name, so the function is taken hold of first.
    let callee = if in_controller {
        code!(let this = bound.owner::<Self>()?; let function = Self::#name;)
    } else {
        code!(let function = #name;)
    };
    let receiver = function.receiver.map(|receiver| match receiver {
        Receiver::Reference => code!(this,),
        Receiver::Shared => code!(bound.shared_owner::<Self>()?,),
        Receiver::SharedReference => code!(&shared,),
    });
    let shared = matches!(function.receiver, Some(Receiver::SharedReference))
        .then(|| code!(let shared = bound.shared_owner::<Self>()?;));
    let wait = function.is_async.then(|| code!(name.span()=> .await));
    let absent = match function.role {
        Role::Model { .. } => code!(__mvc::Ok(__mvc::Default::default())),
        _ => code!(__mvc::Err(__mvc::not_found())),
    };
    let error_span = function.output.error_span;
    let raise = code!(error_span=> __mvc::probe_value(&error).raise(error));
    let call = code! {span=>
        #callee #shared #caller #bind #named #before
        let value = function(#receiver #(#arguments),*) #wait;
        let mut value = match __mvc::probe_value(&value).normal(value) {
            __mvc::Ok(__mvc::Some(value)) => value,
            __mvc::Ok(__mvc::None) => return #absent,
            __mvc::Err(error) => return __mvc::Err(#raise),
        };
        #after
    };
    let Role::Model { name, per_session } = &function.role else {
        let own = (function.output.loan == Some(Loan::Body))
            .then(|| code!(let value = __mvc::ToOwned::to_owned(value);));
        return code!(span=> #call #own __mvc::probe_value(&value).respond(value));
    };
    let value = match per_session {
        false => code!({ #call value }),
        true => code! {span=>
            match __mvc::optional_session_attribute(exchange, #name).await? {
                __mvc::Some(value) => value,
                __mvc::None => {
                    #call
                    __mvc::set_session_attribute(exchange, #name, &value).await?;
                    value
                }
            }
        },
    };
    code!(span=> let value = #value; __mvc::probe_value(&value).add_to_model(exchange, #name, value); #absent)
}

/// Gives the arguments that expressions use their parameters' names.
fn named_arguments(
    function: &Function,
    arguments: &[TokenStream],
    expressions: &Expressions<'_>,
) -> (TokenStream, Vec<TokenStream>) {
    let mut statements = TokenStream::new();
    let pairs = function.parameters.iter().zip(arguments).map(|(parameter, argument)| {
        let mut used = bindings(&parameter.pattern);
        used.retain(|name| expressions.names(name));
        let Some(first) = used.first() else { return argument.clone() };
        let pattern = plain_pattern(&parameter.pattern);
        let whole = quote::format_ident!("whole_{}", first, span = proc_macro2::Span::mixed_site());
        let is_owned = parameter.parts.passing == Passing::Value;
        if is_whole(&parameter.pattern) && (is_owned || matches!(parameter.pattern, Pat::Ident(_)))
        {
            statements.extend(code!(let #pattern = #argument;));
            let kept = used.iter().filter(|name| is_owned && expressions.names_afterwards(name));
            let copies = kept.map(|name| code!(name.span()=> let #name = __mvc::copy_of(&#name);));
            return code!({ #(#copies)* #pattern });
        }
        let copies = used.iter().map(|name| code!(name.span()=> __mvc::copy_of(#name)));
        statements.extend(code! {
            let #whole = #argument;
            let (#(#used,)*) = { let #pattern = &#whole; (#(#copies,)*) };
        });
        code!(#whole)
    });
    let arguments = pairs.collect();
    (statements, arguments)
}
