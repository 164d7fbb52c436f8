//! Validating a parameter, and handing its faults to the function.

use proc_macro2::{Span, TokenStream};
use syn::{Ident, spanned::Spanned};

use super::parameter::option;
use crate::{
    model::{Bounds, Check, Origin, Parameter},
    tokens::replace_self,
};

pub fn both(Bounds { min, max }: &Bounds) -> TokenStream {
    let (min, max) = (option(min.as_ref()), option(max.as_ref()));
    code!(#min, #max)
}

/// The variant of `Source`, and the name, that the parameter's faults have.
fn place(parameter: &Parameter) -> (Ident, String) {
    let (source, name) = match &parameter.origin {
        Origin::Named(named) => (named.source, named.name.value()),
        Origin::Part(name) => ("Part", name.clone()),
        Origin::Body => ("Body", String::new()),
        _ => ("Query", String::new()),
    };
    (Ident::new(source, Span::mixed_site()), name)
}

pub fn validated(parameter: &Parameter, bound: TokenStream) -> TokenStream {
    if parameter.checks.is_empty() {
        return bound;
    }
    let (span, owned) = (parameter.span, &parameter.parts.owned);
    let (source, name) = place(parameter);
    let names = code!(violations.named_by(__mvc::probe::<#owned>().serde_names()););
    let checks = parameter.checks.iter().map(|check| match check {
        Check::Own => code!(span=> #names __mvc::probe::<#owned>().own_rules(value, violations);),
        Check::InContext(written) => {
            let context = replace_self(written);
            code!(written.span()=> #names violations.in_context(value, &#context);)
        }
        Check::Wording(code, message) => {
            let (code, message) = (option(code.as_ref()), option(message.as_ref()));
            code!(violations.worded(#code, #message);)
        }
        Check::Length(bounds) | Check::Range(bounds) => {
            let (method, bounds) = (
                if matches!(check, Check::Length(_)) {
                    code!(span=> length)
                } else {
                    code!(span=> range)
                },
                both(bounds),
            );
            code!(span=> violations.#method(value, #bounds);)
        }
        Check::Pattern(pattern) => code!(span=> {
            static COMPILED: __mvc::OnceLock<__mvc::Option<__mvc::Regex>> = __mvc::OnceLock::new();
            violations.pattern(value, &COMPILED, #pattern);
        }),
        Check::Email => code!(span=> violations.email(value);),
        Check::Custom(written) => {
            let function = replace_self(written);
            code!(written.span()=> {
                if let __mvc::Some(value) = __mvc::probe::<#owned>().present(value) {
                    violations.custom((#function)(value));
                }
            })
        }
    });
    code!({
        let value = #bound;
        __mvc::validate(exchange, __mvc::Source::#source, #name, value, |value: &#owned, violations| { #(#checks)* })
    })
}

pub fn handed(parameter: &Parameter, bound: TokenStream) -> TokenStream {
    if parameter.parts.handed {
        code!({ let value = #bound; __mvc::hand_over(exchange, value) })
    } else if let Some(declared) = &parameter.parts.declared {
        let (source, _) = place(parameter);
        code!({ let value = #bound; #declared::from_bound(exchange, __mvc::Source::#source, value) })
    } else {
        bound
    }
}
