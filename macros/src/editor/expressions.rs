//! Hints for access attributes. They go in the function's body, where its parameters are in scope.

use proc_macro2::{TokenStream, TokenTree};
use syn::Type;

use super::{
    attribute::{arguments, is_punct, is_word, list, stream},
    options,
    spans::{detached, refilled, runtime, vocabulary},
};
use crate::{attributes::Taken, parse};

/// What an expression can name.
pub struct Scope {
    /// Whether `self` is the controller, though the function does not take it.
    pub lacks_self: bool,
    /// A parameter named `principal` wins over the caller.
    pub has_principal: bool,
    pub output: Option<Type>,
}

impl Scope {
    pub fn hints(&self, attribute: &Taken) -> TokenStream {
        let (runtime, vocabulary) = (runtime(), vocabulary());
        let (private, tokens) = (hint!(#runtime::__private), self.with_self(&attribute.arguments));
        let tokens = list(tokens);
        let arguments = arguments(&tokens);
        let output = self.output.as_ref().map(|output| detached(&parse::inferable(output)));
        let result = hint!(#private::probe::<(#output)>().normal_types().0);
        let (value, item_of) = (
            hint!(#vocabulary::value_of(#result)),
            |collection: TokenStream| hint!(#private::Sieve::new(#collection).peek().unwrap()),
        );
        let (checks, rest) = match (&*attribute.name.to_string(), &*arguments) {
            ("pre_authorize", [condition, rest @ ..]) => (options::expression(condition), rest),
            ("post_authorize", [closure, rest @ ..]) => {
                let item = hint!(#private::probe_value(#value).present(#value).unwrap());
                (test(closure, &item), rest)
            }
            ("post_filter", [closure, rest @ ..]) => (test(closure, &item_of(value)), rest),
            ("pre_filter", [target]) => (options::expression(target), &[][..]),
            ("pre_filter", [target, closure, rest @ ..]) => {
                let target = hint!(#vocabulary::value_of(#private::probe_value(&(#(#target)*))));
                (test(closure, &item_of(target)), rest)
            }
            _ => return options::of_item(attribute),
        };
        let principal = (!self.has_principal)
            .then(|| hint!(let principal: &#runtime::Caller = #vocabulary::any();));
        let rest = rest.iter().map(|option| options::one("Authorize", option));
        hint!(let _ = async { #principal #checks #(#rest)* };)
    }

    fn with_self(&self, tokens: &TokenStream) -> TokenStream {
        let (tokens, vocabulary) = (list(tokens.clone()), vocabulary());
        let is_path = |at: usize| tokens.get(at + 1).is_some_and(|next| is_punct(next, ':'));
        let each = tokens.iter().enumerate().map(|(at, token)| match token {
            TokenTree::Group(group) if self.lacks_self => {
                TokenTree::from(refilled(group, self.with_self(&group.stream()))).into()
            }
            _ if self.lacks_self && is_word(token, "self") && !is_path(at) => {
                hint!(#vocabulary::any::<&Self>())
            }
            _ => token.clone().into(),
        });
        each.collect()
    }
}

/// `|pattern| condition`, written out so that the condition can `.await`.
fn test(closure: &[TokenTree], item: &TokenStream) -> TokenStream {
    match *closure.splitn(3, |token| is_punct(token, '|')).collect::<Vec<_>>() {
        [[], pattern, condition] => {
            let (pattern, condition) = (stream(pattern), options::expression(condition));
            hint!(let #pattern = #item; #condition)
        }
        _ => {
            let unfinished = options::expression(closure);
            hint!(let _ = #item; #unfinished)
        }
    }
}
