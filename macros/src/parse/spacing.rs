//! Printing an expression for the route table.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// The expression on one line, spaced the same way by every compiler.
pub fn text(tokens: TokenStream) -> String {
    let (mut out, mut glue, mut after_value) = (String::new(), true, false);
    let mut in_parameters = false;
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        let (piece, tight_before, tight_after, is_value) = match &token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{ ", " }"),
                    Delimiter::None => ("", ""),
                };
                (
                    format!("{open}{}{close}", text(group.stream())),
                    after_value && open.len() == 1,
                    false,
                    true,
                )
            }
            TokenTree::Punct(first) => {
                let (mut operator, mut spacing) = (first.to_string(), first.spacing());
                while let (Spacing::Joint, Some(TokenTree::Punct(next))) = (spacing, tokens.peek())
                {
                    (operator, spacing) = (operator + &next.to_string(), next.spacing());
                    tokens.next();
                }
                let closes = operator == "|" && std::mem::replace(&mut in_parameters, !after_value);
                let joins = matches!(&*operator, "." | "::") || operator == "!" && after_value;
                let is_prefix = !after_value && !closes;
                (
                    operator.clone(),
                    joins || closes || matches!(&*operator, "," | "?" | ":"),
                    joins || is_prefix,
                    operator == "?",
                )
            }
            other => (other.to_string(), false, false, true),
        };
        out.extend([if glue || tight_before { "" } else { " " }, &piece]);
        (glue, after_value) = (tight_after, is_value);
    }
    out
}
