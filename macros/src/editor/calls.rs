//! `routes!` and `link_to!`, which here name the handlers themselves, so that a rename finds them.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::{
    attribute::{arguments, is_punct, list},
    options::expression,
    spans::{runtime, vocabulary},
};

pub fn routes(input: TokenStream) -> TokenStream {
    let (tokens, runtime, vocabulary) = (list(input), runtime(), vocabulary());
    let handlers = arguments(&tokens).into_iter().map(expression);
    hint!({ #(#handlers)* #vocabulary::any::<#runtime::Routes>() })
}

pub fn link_to(input: TokenStream) -> TokenStream {
    let (tokens, runtime, vocabulary) = (list(input), runtime(), vocabulary());
    let (handler, values) = match &*tokens {
        [handler @ .., TokenTree::Group(values)]
            if values.delimiter() == Delimiter::Parenthesis =>
        {
            (handler, list(values.stream()))
        }
        handler => (handler, Vec::new()),
    };
    let values = arguments(&values).into_iter().map(|argument| match argument {
        [_, sign, TokenTree::Ident(skip)] if is_punct(sign, '=') && skip == "_" => hint!(),
        [_, sign, value @ ..] if is_punct(sign, '=') => hint!(let _ = &(#(#value)*);),
        variable => hint!(let _ = &(#(#variable)*);),
    });
    // A link may name a private method. Inside a type, the editor does not call that an error.
    let handler = expression(handler);
    hint!({ let _: [(); { #handler 0 }]; #(#values)* #vocabulary::any::<#runtime::Link>() })
}
