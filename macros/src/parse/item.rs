//! The annotated item, with the bodies of its functions left as tokens.
//!
//! Parsing them would be most of a macro's time, and would fail while one is being typed.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::{
    Attribute, Block, Expr, ImplItem, ImplItemFn, Item, ItemFn, ItemImpl, Stmt,
    parse::{ParseStream, Parser, discouraged::Speculative},
};

/// `None` where the compiler has a syntax error of its own to report.
pub fn item(tokens: &TokenStream) -> Option<Item> {
    block(tokens)
        .map(Item::Impl)
        .or_else(|| function.parse2(tokens.clone()).ok().map(Item::Fn))
        .or_else(|| syn::parse2(tokens.clone()).ok())
}

pub fn statements(tokens: TokenStream) -> Vec<Stmt> {
    vec![Stmt::Expr(Expr::Verbatim(tokens), None)]
}

fn function(input: ParseStream<'_>) -> syn::Result<ItemFn> {
    let (mut attrs, vis, sig) = (Attribute::parse_outer(input)?, input.parse()?, input.parse()?);
    let body;
    let brace_token = syn::braced!(body in input);
    attrs.extend(Attribute::parse_inner(&body)?);
    let block = Box::new(Block { brace_token, stmts: statements(body.parse()?) });
    Ok(ItemFn { attrs, vis, modifiers: Default::default(), sig, block })
}

fn block(tokens: &TokenStream) -> Option<ItemImpl> {
    let mut header: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let TokenTree::Group(body) = header.pop()? else { return None };
    if body.delimiter() != Delimiter::Brace {
        return None;
    }
    let mut empty = Group::new(Delimiter::Brace, TokenStream::new());
    empty.set_span(body.span());
    header.push(empty.into());
    let mut block: ItemImpl = syn::parse2(header.into_iter().collect()).ok()?;
    let members = |input: ParseStream<'_>| {
        block.attrs.extend(Attribute::parse_inner(input)?);
        while !input.is_empty() {
            block.items.push(member(input)?);
        }
        Ok(())
    };
    members.parse2(body.stream()).ok()?;
    Some(block)
}

fn member(input: ParseStream<'_>) -> syn::Result<ImplItem> {
    let ahead = input.fork();
    let Ok(ItemFn { attrs, vis, modifiers, sig, block }) = function(&ahead) else {
        return input.parse();
    };
    input.advance_to(&ahead);
    Ok(ImplItem::Fn(ImplItemFn { attrs, vis, modifiers, sig, block: *block }))
}
