//! `pre_filter`, `pre_authorize`, `post_filter` and `post_authorize`, for handlers and guards alike.
//!
//! They are written inline, not as closures, so that they can `.await`.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Expr, Ident, LitStr, spanned::Spanned};

use crate::{
    model::{Expression, Test},
    tokens::{bindings, replace_self, variables},
};

pub struct Expressions<'a> {
    pub all: Vec<&'a Expression>,
    /// The names that the function's parameters bind.
    pub parameters: Vec<Ident>,
    /// Whether `self` is the adapter's `this`.
    pub in_adapter: bool,
    /// Returns from the function, given `denial`.
    pub refuse: TokenStream,
}

impl Expression {
    pub fn is_post(&self) -> bool {
        matches!(self, Self::PostFilter(_) | Self::PostAuthorize(..))
    }

    /// The variables from outside that it may use.
    pub fn names(&self) -> Vec<Ident> {
        let outside = |Test { item, condition }: &Test| {
            let own = bindings(item);
            variables(condition).into_iter().filter(|name| !own.contains(name)).collect::<Vec<_>>()
        };
        match self {
            Self::PreAuthorize(condition, _) => variables(condition),
            Self::PreFilter(target, test) => [outside(test), vec![target.clone()]].concat(),
            Self::PostFilter(test) | Self::PostAuthorize(test, _) => outside(test),
        }
    }
}

impl Expressions<'_> {
    pub fn names(&self, name: &Ident) -> bool {
        self.all.iter().any(|expression| expression.names().contains(name))
    }

    pub fn names_afterwards(&self, name: &Ident) -> bool {
        self.all.iter().any(|expression| expression.is_post() && expression.names().contains(name))
    }

    /// The statements before the call.
    pub fn before(&self) -> TokenStream {
        let statement = |expression: &&Expression| match expression {
            Expression::PreFilter(target, test) => {
                let filter = self.filter(&code!(&mut #target), test, target.span());
                code!(let mut #target = #target; #filter)
            }
            Expression::PreAuthorize(condition, message) => {
                self.authorize(&self.condition(condition), message.as_ref())
            }
            _ => TokenStream::new(),
        };
        self.all.iter().map(statement).collect()
    }

    /// The statements after the call, given `value`, a mutable reference to its result.
    pub fn after(&self) -> TokenStream {
        let statement = |expression: &&Expression| match expression {
            Expression::PostFilter(test) => {
                self.filter(&code!(test.item.span()=> value), test, test.item.span())
            }
            Expression::PostAuthorize(Test { item, condition }, message) => {
                let (condition, authorize) =
                    (self.condition(condition), self.authorize(&code!(allowed), message.as_ref()));
                code! {
                    if let __mvc::Some(tested) = __mvc::probe_value(&*value).present(&*value) {
                        let allowed = { let #item = tested; #condition };
                        #authorize
                    }
                }
            }
            _ => TokenStream::new(),
        };
        self.all.iter().map(statement).collect()
    }

    /// A parameter named `principal` wins over the caller.
    fn condition(&self, condition: &Expr) -> TokenStream {
        let principal = variables(condition)
            .into_iter()
            .find(|name| name == "principal" && !self.parameters.contains(name))
            .into_iter();
        let tokens =
            if self.in_adapter { replace_self(condition) } else { condition.to_token_stream() };
        code!({ #(let #principal = &caller;)* let holds: ::core::primitive::bool = #tokens; holds })
    }

    fn authorize(&self, allowed: &TokenStream, message: Option<&LitStr>) -> TokenStream {
        let refuse = &self.refuse;
        let message = super::parameter::option(message);
        code!(if let __mvc::Err(denial) = __mvc::authorize(#allowed, #message) { #refuse })
    }

    fn filter(
        &self,
        target: &TokenStream,
        Test { item, condition }: &Test,
        span: proc_macro2::Span,
    ) -> TokenStream {
        let condition = self.condition(condition);
        code!(span=> {
            let mut sieve = __mvc::Sieve::new(#target);
            while let __mvc::Some(tested) = sieve.peek() {
                let keep = { let #item = tested; #condition };
                sieve.pass(keep);
            }
            sieve.finish();
        })
    }
}
