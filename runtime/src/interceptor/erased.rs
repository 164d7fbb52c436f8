//! An interceptor whose type is forgotten, and which of its methods were written.

use std::{
    any::TypeId,
    marker::PhantomData,
    pin::Pin,
    task::{Context, Poll},
};

use axum::response::Response;

use super::{Flow, Interceptor, Outcome};
use crate::{
    description::Description,
    error::{BoxFuture, Exception},
    exchange::Exchange,
};

pub(crate) trait Erased: Send + Sync {
    fn describe(&self, route: &mut Description);
    fn pre<'a>(&'a self, exchange: &'a mut Exchange) -> BoxFuture<'a, Result<Flow, Exception>>;
    fn post<'a>(&'a self, exchange: &'a mut Exchange, response: &'a mut Response) -> Done<'a>;
    fn on_response_boxed<'a>(
        &'a self,
        exchange: &'a mut Exchange,
        response: &'a mut Response,
    ) -> Done<'a>;
    fn after<'a>(&'a self, exchange: &'a Exchange, outcome: &'a Outcome) -> BoxFuture<'a, ()>;
}

type Done<'a> = BoxFuture<'a, Result<(), Exception>>;

impl<I: Interceptor> Erased for I {
    fn describe(&self, route: &mut Description) {
        Interceptor::describe_route(self, route);
    }

    fn pre<'a>(&'a self, exchange: &'a mut Exchange) -> BoxFuture<'a, Result<Flow, Exception>> {
        Box::pin(self.pre_handle(exchange))
    }

    fn post<'a>(&'a self, exchange: &'a mut Exchange, response: &'a mut Response) -> Done<'a> {
        Box::pin(self.post_handle(exchange, response))
    }

    fn on_response_boxed<'a>(
        &'a self,
        exchange: &'a mut Exchange,
        response: &'a mut Response,
    ) -> Done<'a> {
        Box::pin(self.on_response(exchange, response))
    }

    fn after<'a>(&'a self, exchange: &'a Exchange, outcome: &'a Outcome) -> BoxFuture<'a, ()> {
        Box::pin(self.after_completion(exchange, outcome))
    }
}

/// The future of a method that the interceptor `I` left at its default. Its type names both, so a
/// method that hands on to another's default does not pass for unwritten.
pub(super) struct Unwritten<I: ?Sized, M>(PhantomData<fn(&I, M)>);

impl<I: ?Sized, M> Unwritten<I, M> {
    pub(super) const NEW: Self = Self(PhantomData);
}

macro_rules! methods {
    ($($method:ident: $output:ty = $value:expr;)*) => {$(
        pub(super) enum $method {}

        impl<I: ?Sized> Future for Unwritten<I, $method> {
            type Output = $output;

            fn poll(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<$output> {
                Poll::Ready($value)
            }
        }
    )*};
}

methods! {
    PreHandle: Result<Flow, Exception> = Ok(Flow::Continue);
    PostHandle: Result<(), Exception> = Ok(());
    OnResponse: Result<(), Exception> = Ok(());
    AfterCompletion: () = ();
}

/// The methods that an interceptor has written. A request pays for no other.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub(super) pre_handle: bool,
    pub(super) post_handle: bool,
    pub(super) on_response: bool,
    pub(super) after_completion: bool,
}

impl Written {
    /// Tells by the types of their futures. None of the closures is called.
    pub(super) fn by<I: Interceptor>() -> Self {
        fn differs<A, F: 'static, I: 'static, M: 'static>(
            _: Unwritten<I, M>,
            _: impl FnOnce(&'static I, A) -> F,
        ) -> bool {
            TypeId::of::<F>() != TypeId::of::<Unwritten<I, M>>()
        }
        type Both = (&'static mut Exchange, &'static mut Response);
        Self {
            pre_handle: differs(Unwritten::<I, PreHandle>::NEW, |own, exchange: &'static mut _| {
                own.pre_handle(exchange)
            }),
            post_handle: differs(Unwritten::<I, PostHandle>::NEW, |own, both: Both| {
                own.post_handle(both.0, both.1)
            }),
            on_response: differs(Unwritten::<I, OnResponse>::NEW, |own, both: Both| {
                own.on_response(both.0, both.1)
            }),
            after_completion: differs(
                Unwritten::<I, AfterCompletion>::NEW,
                |own, both: (&'static _, &'static _)| own.after_completion(both.0, both.1),
            ),
        }
    }

    pub(super) fn runs_at_the_end(self) -> bool {
        self.on_response || self.after_completion
    }
}
