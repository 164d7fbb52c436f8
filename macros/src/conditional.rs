//! `cfg` and `cfg_attr` inside an item.
//!
//! The compiler settles these only on the item itself before a macro runs. So the item is emitted
//! twice, once for each answer, and the compiler expands the copy that applies.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{
    Attribute, FnArg, ImplItem, Item, Meta, Signature, Token, parse::Parser, parse_quote,
    punctuated::Punctuated,
};

/// The condition, and for `cfg_attr` the attributes that depend on it.
fn split(attribute: &Attribute) -> Option<(TokenStream, Option<TokenStream>)> {
    let mut tokens = attribute.meta.require_list().ok()?.tokens.clone().into_iter();
    let condition = tokens
        .by_ref()
        .take_while(|token| !matches!(token, TokenTree::Punct(comma) if comma.as_char() == ','))
        .collect();
    match attribute.path().get_ident()?.to_string().as_str() {
        "cfg" => Some((condition, None)),
        "cfg_attr" => Some((condition, Some(tokens.collect()))),
        _ => None,
    }
}

/// Visits the attributes of each method and parameter, and keeps those for which it says true.
fn retain(item: &mut Item, keep: &mut impl FnMut(&mut Vec<Attribute>) -> bool) {
    fn parameters(signature: &mut Signature, keep: &mut impl FnMut(&mut Vec<Attribute>) -> bool) {
        let kept = std::mem::take(&mut signature.inputs).into_iter().filter_map(|mut input| {
            match &mut input {
                FnArg::Typed(typed) => keep(&mut typed.attrs).then_some(input),
                FnArg::Receiver(_) => Some(input),
            }
        });
        signature.inputs = kept.collect();
    }
    match item {
        Item::Fn(function) => parameters(&mut function.sig, keep),
        Item::Impl(block) => block.items.retain_mut(|member| {
            let ImplItem::Fn(method) = member else { return true };
            let kept = keep(&mut method.attrs);
            parameters(&mut method.sig, keep);
            kept
        }),
        _ => {}
    }
}

fn assume(item: &Item, condition: &str, holds: bool) -> Item {
    let mut item = item.clone();
    retain(&mut item, &mut |attributes| {
        let mut present = true;
        let settled = attributes.drain(..).flat_map(|attribute| {
            match split(&attribute).filter(|(own, _)| own.to_string() == condition) {
                None => vec![attribute],
                Some((_, Some(inner))) if holds => {
                    let metas =
                        Punctuated::<Meta, Token![,]>::parse_terminated.parse2(inner.clone());
                    metas.map_or_else(
                        |_| vec![parse_quote!(#[#inner])],
                        |metas| metas.iter().map(|meta| parse_quote!(#[#meta])).collect(),
                    )
                }
                Some((_, inner)) => {
                    present &= holds || inner.is_some();
                    Vec::new()
                }
            }
        });
        *attributes = settled.collect();
        present
    });
    item
}

/// `None` if nothing in the item is conditional.
pub fn fork(item: &mut Item, invocation: &impl ToTokens) -> Option<TokenStream> {
    let mut found = None;
    retain(item, &mut |attributes| {
        found = found.take().or_else(|| attributes.iter().find_map(split));
        true
    });
    let (condition, _) = found?;
    let [yes, no] = [true, false].map(|holds| assume(item, &condition.to_string(), holds));
    Some(quote! {
        #[cfg(#condition)] #invocation #yes
        #[cfg(not(#condition))] #invocation #no
    })
}
