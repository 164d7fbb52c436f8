//! Access attributes on a function that is no handler.

use proc_macro2::{Span, TokenStream};
use quote::format_ident;
use syn::{FnArg, ItemFn, Type, spanned::Spanned};

use super::{annotations::rule, expressions::Expressions, import};
use crate::{model::Annotations, tokens::bindings};

/// The function's new statements, which check each call against the current request's caller.
pub fn guard(function: &ItemFn, output: &Type, annotations: &Annotations) -> TokenStream {
    let typed =
        || {
            function.sig.inputs.iter().filter_map(|input| {
                if let FnArg::Typed(typed) = input { Some(typed) } else { None }
            })
        };
    let expressions = Expressions {
        all: annotations.expressions.iter().map(|(expression, _)| expression).collect(),
        parameters: typed().flat_map(|typed| bindings(&typed.pat)).collect(),
        in_adapter: false,
        refuse: code!(return refuse(denial);),
    };
    let (import, refuse, rules) =
        (import(), &expressions.refuse, annotations.rules.iter().map(rule));
    let (before, after, body) = (expressions.before(), expressions.after(), &function.block);
    let refuser = code!(output.span()=> let refuse = <#output as __mvc::Refusable>::refuse;);
    let checks = code! {
        #import
        #refuser
        let caller = match __mvc::guarded_caller() {
            __mvc::Ok(caller) => caller,
            __mvc::Err(denial) => { #refuse }
        };
        #(if let __mvc::Err(denial) = __mvc::require(&caller, &#rules) { #refuse })*
        #before
    };
    if after.is_empty() {
        let statements = &body.stmts;
        return code!(#checks #(#statements)*);
    }
    let owned = typed()
        .filter(|typed| !matches!(*typed.ty, Type::Reference(_)))
        .flat_map(|typed| bindings(&typed.pat));
    let kept: Vec<_> = owned.filter(|name| expressions.names_afterwards(name)).collect();
    let copies: Vec<_> =
        kept.iter().map(|name| format_ident!("kept_{name}", span = Span::mixed_site())).collect();
    let cloned = kept.iter().map(|name| code!(name.span()=> __mvc::copy_of(&#name)));
    // `return` and `?` in the body must not skip the checks after it.
    let run = match function.sig.asyncness {
        Some(_) => code!(async { let result: #output = #body; result }.await),
        None => code!(__mvc::call(|| -> #output #body)),
    };
    code! {
        #checks
        #(let #copies = #cloned;)*
        let mut result: #output = #run;
        #(let #kept = #copies;)*
        if let __mvc::Some(value) = __mvc::probe_value(&result).success(&mut result) { #after }
        result
    }
}
