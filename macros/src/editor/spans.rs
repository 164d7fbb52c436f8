//! Keeping generated tokens apart from the user's.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::ToTokens;

/// An empty span. An editor ties a token to every generated one whose span covers it.
pub fn nowhere() -> Span {
    proc_macro::Span::call_site().start().into()
}

/// A copy that the editor does not tie to the original.
pub fn detached(tokens: &impl ToTokens) -> TokenStream {
    let detach = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), detached(&group.stream())).into();
        }
        token.set_span(nowhere());
        token
    };
    tokens.to_token_stream().into_iter().map(detach).collect()
}

/// The same brackets around other tokens.
pub fn refilled(group: &Group, tokens: TokenStream) -> Group {
    let mut filled = Group::new(group.delimiter(), tokens);
    filled.set_span(group.span());
    filled
}

pub fn runtime() -> TokenStream {
    detached(&crate::tokens::runtime())
}

/// The runtime's module of what hints name.
pub fn vocabulary() -> TokenStream {
    let runtime = runtime();
    hint!(#runtime::__private::editor)
}
