//! `link_to!`.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{
    Expr, ExprPath, Ident, LitStr, Token,
    ext::IdentExt,
    parenthesized,
    parse::{Parse, ParseStream},
    parse_quote,
    punctuated::Punctuated,
    spanned::Spanned,
    token,
};

use crate::{
    errors::fail,
    expand::{self, code},
    tokens,
};

const USAGE: &str = "name a handler and its values: link_to!(Employees::show(id = 7))";

struct Call {
    handler: ExprPath,
    arguments: Vec<Argument>,
}

struct Argument {
    name: LitStr,
    value: Expr,
}

impl Parse for Call {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let handler = input.parse().map_err(|error| syn::Error::new(error.span(), USAGE))?;
        let mut arguments: Vec<Argument> = Vec::new();
        if input.peek(token::Paren) {
            let inside;
            parenthesized!(inside in input);
            for argument in Punctuated::<Argument, Token![,]>::parse_terminated(&inside)? {
                let name = argument.name.value();
                if arguments.iter().any(|earlier| earlier.name.value() == name) {
                    let message = format!("`{name}` is given twice; for a list, write `[a, b]`");
                    return fail(&argument.name, message);
                }
                arguments.push(argument);
            }
        }
        if input.is_empty() { Ok(Self { handler, arguments }) } else { Err(input.error(USAGE)) }
    }
}

/// `name = value`, `"any-name" = value`, or a variable under its own name.
impl Parse for Argument {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let text = |name: &Ident| LitStr::new(&name.unraw().to_string(), name.span());
        if input.peek2(Token![=]) && !input.peek2(Token![==]) {
            let is_text = input.peek(LitStr);
            let name = if is_text { input.parse()? } else { text(&Ident::parse_any(input)?) };
            input.parse::<Token![=]>()?;
            return Ok(Self { name, value: input.parse()? });
        }
        match input.parse()? {
            Expr::Path(ref path) if let Some(name) = path.path.get_ident() => {
                Ok(Self { name: text(name), value: parse_quote!(#name) })
            }
            Expr::Assign(assigned) => fail(
                assigned.left,
                "a name that is no identifier goes in quotes: `\"page-size\" = 20`",
            ),
            other => fail(other, "a link's values go by name; write `name = value`"),
        }
    }
}

impl Argument {
    fn is_none(&self) -> bool {
        matches!(&self.value, Expr::Path(path) if path.path.is_ident("None"))
    }

    fn is_skipped(&self) -> bool {
        self.is_none() || matches!(self.value, Expr::Infer(_))
    }

    fn step(&self) -> TokenStream {
        let Self { name, value } = self;
        let (field, span) = (expand::link_field(&name.value(), name.span()), value.span());
        match self.is_skipped() {
            false => {
                // From the first token to the last, so that an error underlines the whole value.
                let last =
                    value.to_token_stream().into_iter().last().map_or(span, |own| own.span());
                let (borrow, value) = (code!(span=> &), code!(last=> (#value)));
                let value = quote!(#borrow #value);
                code!(span=> .value(#name, |names| names.#field, #value))
            }
            true if self.is_none() => code!(span=> .skip(|names| __mvc::no_value(names.#field))),
            true => TokenStream::new(),
        }
    }
}

pub fn expand(input: TokenStream) -> TokenStream {
    let Call { handler, arguments } = match syn::parse2(input) {
        Ok(call) => call,
        Err(error) => return error.to_compile_error(),
    };
    let (mut target, mut span) = (handler.clone(), Span::call_site());
    if let Some(last) = target.path.segments.last_mut() {
        (span, last.ident) = (last.ident.span(), expand::link_target_name(&last.ident));
    }
    let names = |skipped| {
        let chosen = arguments.iter().filter(move |argument| argument.is_skipped() == skipped);
        chosen.map(|argument| &argument.name)
    };
    let (given, skipped) = (names(false), names(true));
    let known =
        arguments.iter().map(|Argument { name, .. }| code!(name.span()=> route.check_name(#name);));
    let complete = code!(span=> route.check_complete(&[#(#given),*], &[#(#skipped),*]););
    let (import, steps) = (expand::import(), arguments.iter().map(Argument::step));
    let runtime = tokens::runtime();
    let (beside, exists) = match is_method(&handler) {
        true => fallback(&handler, span),
        false => Default::default(),
    };
    // An array's length, since `cargo check` does not evaluate an inline `const`.
    let link = code! {
        #import
        #beside
        static __PARSED: __mvc::LinkCache = __mvc::OnceLock::new();
        #[allow(const_evaluatable_unchecked)]
        let draft = __mvc::draft_link(&#target, [(); { let route = #target.route; #exists #(#known)* #complete 0 }]);
        let link: #runtime::Link = draft #(#steps)* .finish(&__PARSED);
        link
    };
    quote!({ #link })
}

/// A method is told from a module's function by its type's capital.
fn is_method(handler: &ExprPath) -> bool {
    let parent = handler.path.segments.iter().rev().nth(1);
    handler.qself.is_some()
        || parent.is_some_and(|parent| parent.ident.to_string().starts_with(char::is_uppercase))
}

/// A constant that every type has and a real handler's hides, and the check that refuses it. Without
/// it, the compiler's message for a wrong method would be about the hidden constant.
fn fallback(handler: &ExprPath, span: Span) -> (TokenStream, TokenStream) {
    let names = || handler.path.segments.iter().map(|segment| &segment.ident);
    let text = names().map(|name| name.unraw().to_string()).collect::<Vec<_>>().join("::");
    let mut constant = names().next_back().map(expand::link_target_name);
    constant.iter_mut().for_each(|name| name.set_span(Span::mixed_site()));
    let items = code! {
        #[allow(dead_code, non_upper_case_globals)]
        trait __NoHandler {
            const #constant: __mvc::LinkTarget<()> = __mvc::LinkTarget::NONE;
        }
        impl<__T: ?::core::marker::Sized> __NoHandler for __T {}
    };
    (items, code!(span=> route.check_handler(#text);))
}
