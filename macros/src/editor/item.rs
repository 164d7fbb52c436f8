//! Taking the library's attributes off an `impl` or a function, and placing their hints.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt, quote};
use syn::{ItemImpl, ReturnType};

use super::{
    attribute::{Attribute, Own, ident, is_punct, is_word, list, stream, under_conditions},
    expressions::Scope,
    options,
    spans::{detached, refilled, runtime},
};
use crate::attributes::{
    GUARDS, MAPPINGS, MEMBERS, OPENERS, OWNERS, SOURCES, STATUS, Taken, VALUES,
};

const ON_ITEMS: &[&[&str]] = &[OWNERS, MAPPINGS, MEMBERS, GUARDS, OPENERS, VALUES, STATUS];

/// `None` for an item that is neither.
pub fn expand(invoked: &Taken, item: TokenStream) -> Option<TokenStream> {
    let tokens = list(item);
    let mut rest = &*tokens;
    let attributes = Attribute::all(&mut rest);
    let mut rewriter = Rewriter { in_impl: parameters_at(rest).is_none(), ..Rewriter::default() };
    if !rewriter.in_impl {
        return Some(rewriter.function(Some(invoked), &attributes, rest));
    }
    let (TokenTree::Group(members), header) = rest.split_last()? else { return None };
    let parsed: ItemImpl = syn::parse2(detached(&quote!(#(#header)* {}))).ok()?;
    let (others, ours) = rewriter.sort(Some(invoked), &attributes);
    rewriter.hints.extend(ours.iter().map(|own| own.hints(options::of_item)));
    let members = refilled(members, rewriter.members(&list(members.stream())));

    let (runtime, hints, ty) = (runtime(), rewriter.hints, &parsed.self_ty);
    let (generics, _, bounds) = parsed.generics.split_for_impl();
    let is_advice = ours.iter().any(|own| own.attribute.name == "controller_advice");
    let role = if is_advice { hint!(Advice) } else { hint!(Controller) };
    Some(hint! {
        #others #(#header)* #members
        impl #generics #runtime::#role for #ty #bounds {
            fn __describe(&self, _: &mut #runtime::__private::Spec) { #hints }
        }
    })
}

#[derive(Default)]
struct Rewriter {
    in_impl: bool,
    /// Those that must not see a function's parameters.
    hints: TokenStream,
}

impl Rewriter {
    /// The attributes that stay, and the library's.
    fn sort(
        &mut self,
        invoked: Option<&Taken>,
        attributes: &[Attribute],
    ) -> (TokenStream, Vec<Own>) {
        let others = attributes.iter().filter(|attribute| attribute.among(ON_ITEMS).is_empty());
        let ours: Vec<Own> = attributes.iter().flat_map(|own| own.among(ON_ITEMS)).collect();
        self.hints.extend(ours.iter().map(|own| options::macro_name(&own.attribute.name)));
        (quote!(#(#others)*), invoked.map(Own::new).into_iter().chain(ours).collect())
    }

    fn members(&mut self, tokens: &[TokenTree]) -> TokenStream {
        let (inner, mut rest) = split_inner_attributes(tokens);
        let mut members = stream(inner);
        while !rest.is_empty() {
            let attributes = Attribute::all(&mut rest);
            // A function whose body is not typed yet ends at the next attribute.
            let is_end = |&end: &usize| {
                body(&rest[end - 1]).is_some()
                    || is_punct(&rest[end - 1], ';')
                    || is_punct(&rest[end], '#')
            };
            let (member, after) = rest.split_at((1..rest.len()).find(is_end).unwrap_or(rest.len()));
            let earlier = std::mem::take(&mut self.hints);
            members.extend(self.function(None, &attributes, member));
            let own = under_conditions(&attributes, &self.hints);
            (self.hints, rest) = (hint!(#earlier #own), after);
        }
        members
    }

    fn function(
        &mut self,
        invoked: Option<&Taken>,
        attributes: &[Attribute],
        tokens: &[TokenTree],
    ) -> TokenStream {
        let (others, ours) = self.sort(invoked, attributes);
        let (guards, beside): (Vec<_>, Vec<_>) =
            ours.iter().partition(|own| own.attribute.is(GUARDS));
        self.hints.extend(beside.iter().map(|own| own.hints(options::of_item)));
        let Some((at, parameters)) = parameters_at(tokens) else {
            self.hints.extend(guards.iter().map(|own| own.hints(options::of_item)));
            return quote!(#others #(#tokens)*);
        };
        // Another crate's macro may have attributes of its own for the parameters.
        let is_alone =
            attributes.iter().all(|own| own.is_built_in() || !own.among(ON_ITEMS).is_empty());
        let inputs = self.parameters(&list(parameters.stream()), is_alone);
        let (head, parameters) = (&tokens[..at], refilled(parameters, stream(&inputs)));
        let (tail, body) = match tokens[at + 1..].split_last() {
            Some((last, tail)) if body(last).is_some() => (tail, body(last)),
            _ => (&tokens[at + 1..], None),
        };

        let names = |name| inputs.iter().any(|token| is_word(token, name));
        let output = tail.split(|token| is_word(token, "where")).next().map(stream);
        let output = match output.map(syn::parse2) {
            Some(Ok(ReturnType::Type(_, output))) => Some(*output),
            _ => None,
        };
        let lacks_self = self.in_impl && !names("self");
        let scope = Scope { lacks_self, has_principal: names("principal"), output };
        let mut hints: TokenStream =
            guards.iter().map(|own| own.hints(|guard| scope.hints(guard))).collect();
        if !self.in_impl {
            let apart = &self.hints;
            hints.extend(hint!(let _ = { fn __hints() { #apart } };));
        }
        let body = body.map(|body| {
            let tokens = list(body.stream());
            let (inner, statements) = split_inner_attributes(&tokens);
            refilled(body, quote!(#(#inner)* #hints #(#statements)*))
        });
        quote!(#others #(#head)* #parameters #(#tail)* #body)
    }

    fn parameters(&mut self, mut tokens: &[TokenTree], is_alone: bool) -> Vec<TokenTree> {
        let mut kept = TokenStream::new();
        while !tokens.is_empty() {
            let (attributes, mut hints) = (Attribute::all(&mut tokens), TokenStream::new());
            for attribute in &attributes {
                let ours = attribute.among(&[SOURCES, &["valid"]]);
                if !ours.is_empty() {
                    let of_known = |known: &Taken| options::of_parameter(Some(known));
                    hints.extend(ours.iter().map(|own| own.hints(of_known)));
                } else if is_alone && !attribute.is_built_in() {
                    hints.extend(options::of_parameter(attribute.content.as_ref()));
                } else {
                    attribute.to_tokens(&mut kept);
                }
            }
            self.hints.extend((!hints.is_empty()).then(|| under_conditions(&attributes, &hints)));
            kept.append_all(tokens.split_off_first());
        }
        list(kept)
    }
}

/// The first parentheses after `fn name` that are not among its generic parameters.
fn parameters_at(tokens: &[TokenTree]) -> Option<(usize, &Group)> {
    let is_start = |pair: &[TokenTree]| is_word(&pair[0], "fn") && ident(&pair[1]).is_some();
    let (start, mut depth) = (tokens.windows(2).position(is_start)?, 0);
    (start + 2..tokens.len()).find_map(|at| {
        let closes = is_punct(&tokens[at], '>') && !is_punct(&tokens[at - 1], '-');
        depth += i32::from(is_punct(&tokens[at], '<')) - i32::from(closes);
        match &tokens[at] {
            TokenTree::Group(group) if depth == 0 => Some((at, group)),
            _ => None,
        }
    })
}

fn body(token: &TokenTree) -> Option<&Group> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(group),
        _ => None,
    }
}

fn split_inner_attributes(tokens: &[TokenTree]) -> (&[TokenTree], &[TokenTree]) {
    let is_inner = |three: &&[TokenTree]| is_punct(&three[0], '#') && is_punct(&three[1], '!');
    tokens.split_at(3 * tokens.chunks_exact(3).take_while(is_inner).count())
}
