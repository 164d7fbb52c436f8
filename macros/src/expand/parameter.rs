//! Describing and binding parameters.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident};
use syn::{Ident, Type, spanned::Spanned};

use super::checks::{both, handed, validated};
use crate::{
    model::{Check, Named, Origin, Parameter, Passing},
    tokens::replace_self,
};

/// Where the values of `#[resolve(…)]` are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    /// With the function's description.
    Function,
    /// In statics, for an `Extract` struct.
    Statics,
}

#[derive(Default)]
pub struct Bindings {
    /// Items that both of the others use.
    pub items: TokenStream,
    /// Statements that fill `needs`.
    pub describe: TokenStream,
    /// Statements that bind every value from `exchange`, or return the faults.
    pub bind: TokenStream,
    /// An expression for each argument.
    pub arguments: Vec<TokenStream>,
}

struct Expander<'a> {
    out: Bindings,
    state: &'a Type,
    holder: Holder,
    resolvers: usize,
}

impl Bindings {
    pub fn new(parameters: &[Parameter], state: &Type, holder: Holder) -> Self {
        let mut expander = Expander { out: Self::default(), state, holder, resolvers: 0 };
        let can_fault = |parameter: &Parameter| {
            !matches!(
                parameter.origin,
                Origin::User | Origin::Model(_) | Origin::Exchange | Origin::Error
            )
        };
        let gathers = parameters.iter().filter(|parameter| can_fault(parameter)).count() > 1;
        let mut gathered = Vec::new();
        for (index, parameter) in parameters.iter().enumerate() {
            let name = format_ident!("argument{index}", span = crate::tokens::at(parameter.span));
            let bound = expander.bound(index, parameter);
            let bound = handed(parameter, validated(parameter, bound));
            if gathers && can_fault(parameter) {
                expander.out.bind.extend(code!(let #name = faults.keep(#bound)?;));
                gathered.push(name.clone());
            } else if !matches!(parameter.origin, Origin::Exchange) {
                expander.out.bind.extend(code!(let #name = #bound?;));
            }
            expander.out.arguments.push(argument(parameter, &name));
        }
        let mut out = expander.out;
        if gathers {
            let bind = out.bind;
            out.bind = code! {
                let mut faults = <__mvc::Faults as __mvc::Default>::default();
                #bind
                let (#(__mvc::Some(#gathered),)*) = (#(#gathered,)*) else { return __mvc::Err(faults.raise()) };
            };
        }
        let describe = out.describe;
        out.describe = code!(let body = __mvc::Unread; #describe);
        out
    }
}

impl Expander<'_> {
    /// Describes the parameter, and gives an expression for its value as a `Result`.
    fn bound(&mut self, index: usize, parameter: &Parameter) -> TokenStream {
        let (span, owned, inner, state) =
            (parameter.span, &parameter.parts.owned, &parameter.parts.inner, self.state);
        let optional = parameter.parts.optional;
        let either = |name: &str| {
            format_ident!(
                "{}{name}",
                if optional { "optional_" } else { "" },
                span = crate::tokens::at(span)
            )
        };
        let (describe, bound) = match &parameter.origin {
            Origin::Named(named) => self.named(index, named, owned, span),
            Origin::Body => {
                let reader = code!(span=> __mvc::probe::<#owned>().body());
                (
                    code!(span=> let body = __mvc::claim_body({ body }); needs.body(&#reader);),
                    code!(span=> (#reader.read)(exchange)),
                )
            }
            Origin::Part(name) => {
                let reader = code!(span=> __mvc::probe::<#owned>().part());
                (
                    code!(needs.part(#name, &#reader);),
                    code!(span=> { let read = #reader.read; read(exchange, #name).await }),
                )
            }
            Origin::Attribute(name) => {
                let name = name.as_ref().map_or_else(
                    |key| code!(key.span()=> __mvc::KeyOf::<#inner>::name(#key)),
                    ToTokens::to_token_stream,
                );
                let get = either("attribute");
                (code!(needs.other();), code!(span=> __mvc::#get::<#inner>(exchange, #name)))
            }
            Origin::Session(name) => {
                let get = either("session_attribute");
                (
                    code!(needs.session(); needs.other();),
                    code!(span=> __mvc::#get::<#inner>(exchange, #name).await),
                )
            }
            Origin::Model(name) => {
                let get = either("model");
                (
                    code!(span=> needs.model::<#inner>(#name);),
                    code!(span=> __mvc::#get::<#inner>(exchange, #name)),
                )
            }
            Origin::User => {
                let (get, required) = (either("user"), !optional);
                (
                    code!(span=> needs.user::<#inner>(#required);),
                    code!(span=> __mvc::#get::<#inner>(exchange)),
                )
            }
            Origin::Resolver(resolver) => self.resolver(index, &replace_self(resolver), owned),
            Origin::Extractor => (
                code! {span=>
                    let body = __mvc::probe::<(#owned, #state)>().describe(needs, { body });
                    needs.extractor(__mvc::probe::<#inner>().extractor_describer(), #optional);
                },
                code!(span=> __mvc::probe::<(#owned, #state)>().extract(exchange, |error| __mvc::probe_value(&error).raise(error)).await),
            ),
            Origin::Error => {
                let finder = code!(span=> __mvc::probe::<#owned>().finder());
                self.out.bind.extend(code!(let caught = __mvc::caught(exchange)?;));
                (
                    code!(spec.catches(#finder); let needs = &mut spec.needs;),
                    code!(caught.get(#finder)),
                )
            }
            Origin::Exchange => (code!(needs.request();), Default::default()),
        };
        self.out.describe.extend(describe);
        if cfg!(feature = "openapi")
            && matches!(parameter.origin, Origin::Named(_) | Origin::Body | Origin::Part(_))
        {
            self.out.describe.extend(document(parameter));
        }
        bound
    }

    fn named(
        &mut self,
        index: usize,
        named: &Named,
        owned: &Type,
        span: Span,
    ) -> (TokenStream, TokenStream) {
        let (constant, source, name) =
            (format_ident!("__NAMED_{index}"), format_ident!("{}", named.source), &named.name);
        let (default, split, of) = (
            option(named.default.as_ref().and_then(Option::as_ref)),
            option(named.split.as_ref()),
            option(named.of.as_ref()),
        );
        self.out.items.extend(code! {
            const #constant: &__mvc::Named = &__mvc::Named { source: __mvc::Source::#source, name: #name, default: #default, split: #split, of: #of };
        });
        let mut bound = match (&named.with, &named.format) {
            (Some(parse), _) => {
                code!(span=> __mvc::value_with::<#owned, _, _>(exchange, #constant, #parse))
            }
            (_, Some(format)) => {
                code!(span=> __mvc::value_formatted::<#owned>(exchange, #constant, #format))
            }
            _ => code!(span=> __mvc::value::<#owned>(exchange, #constant)),
        };
        if named.default == Some(None) && name.value().is_empty() {
            // Only the struct knows which of the request's names are its own.
            let optional = code!(span=> __mvc::value::<__mvc::Option<#owned>>(exchange, #constant));
            bound = code!(span=> #optional.map(__mvc::Option::unwrap_or_default));
        } else if named.default == Some(None) {
            bound =
                code!(span=> __mvc::or_default::<#owned>(exchange, #constant, |exchange| #bound));
        }
        let trial =
            match named.with.is_some() || named.format.is_some() || named.default == Some(None) {
                true => code!(|exchange, _| #bound.map(__mvc::drop)),
                false => code!(__mvc::probe::<#owned>().trial()),
            };
        (code!(needs.named(#constant, #trial);), bound)
    }

    fn resolver(
        &mut self,
        index: usize,
        resolver: &TokenStream,
        owned: &Type,
    ) -> (TokenStream, TokenStream) {
        let (span, place) = (resolver.span(), self.resolvers);
        self.resolvers += 1;
        if self.holder == Holder::Function {
            let describe =
                code!(span=> spec.resolver::<#owned>(#resolver); let needs = &mut spec.needs;);
            return (describe, code!(bound.resolver::<#owned>(#place)?.resolve(exchange).await));
        }
        let name = format_ident!("__RESOLVER_{index}");
        self.out.items.extend(code!(span=> static #name: __mvc::LazyLock<__mvc::Resolver<#owned>> = __mvc::LazyLock::new(|| __mvc::Resolver::new(#resolver));));
        (
            code!(__mvc::LazyLock::force(&#name); needs.other(); needs.request();),
            code!(#name.resolve(exchange).await),
        )
    }
}

pub fn option(value: Option<&impl ToTokens>) -> TokenStream {
    value.map_or(code!(__mvc::None), |value| code!(__mvc::Some(#value)))
}

fn argument(parameter: &Parameter, name: &Ident) -> TokenStream {
    let (span, inner) = (parameter.span, &parameter.parts.inner);
    let is_shared =
        matches!(parameter.origin, Origin::Attribute(_) | Origin::Model(_) | Origin::User);
    match (&parameter.origin, parameter.parts.passing, parameter.parts.optional) {
        (Origin::Exchange, ..) => code!(exchange),
        (Origin::Error, ..) => code!(#name),
        (_, Passing::Value, false) if is_shared && !parameter.parts.handed => {
            code!(span=> __mvc::owned::<#inner>(#name))
        }
        (_, Passing::Value, true) if is_shared && !parameter.parts.handed => {
            code!(span=> #name.map(__mvc::owned::<#inner>))
        }
        (_, Passing::Value, _) => code!(#name),
        (_, Passing::Reference, false) if is_shared => code!(&*#name),
        (_, Passing::Reference, false) => code!(&#name),
        (_, Passing::Reference, true) if is_shared => code!(#name.as_deref()),
        (_, Passing::Reference, true) => code!(#name.as_ref()),
        (_, Passing::Slice, false) => code!(&#name[..]),
        (_, Passing::Slice, true) => code!(#name.as_ref().map(|value| &value[..])),
    }
}

fn document(parameter: &Parameter) -> TokenStream {
    let (owned, doc) = (&parameter.parts.owned, &parameter.doc);
    let (with, format) = match &parameter.origin {
        Origin::Named(named) => (named.with.is_some(), named.format.as_ref()),
        _ => (false, None),
    };
    // Text for the user's own parser is just text, whatever it becomes.
    let described = if with { code!(__mvc::String) } else { code!(#owned) };
    let rules = parameter.checks.iter().filter(|_| !with).map(|check| match check {
        Check::Length(bounds) => {
            let bounds = both(bounds);
            code!(needs.doc().length(#bounds);)
        }
        Check::Range(bounds) => {
            let bounds = both(bounds);
            code!(__mvc::probe::<#owned>().document_range(needs, #bounds);)
        }
        Check::Pattern(pattern) => {
            let whole = format!("^(?:{})$", pattern.value());
            code!(needs.doc().keyword("pattern", #whole);)
        }
        Check::Email => code!(needs.doc().keyword("format", "email");),
        Check::Own | Check::InContext(_) | Check::Wording(..) | Check::Custom(_) => {
            TokenStream::new()
        }
    });
    let format = format.iter();
    code! {
        needs.doc().schema(__mvc::probe::<#described>().schema(), #doc);
        #(#rules)*
        #(needs.doc().keyword("spelling", #format);)*
    }
}
