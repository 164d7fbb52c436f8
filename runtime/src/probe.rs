//! Choosing an implementation by the traits that a type has.
//!
//! Generated code calls a method on `Rank0<T>`. Method lookup follows `Deref` down the ranks and
//! stops at the first whose bounds `T` meets. The last rank that has the method asks for a trait
//! whose message explains what is missing.

use std::{marker::PhantomData, ops::Deref};

macro_rules! ranks {
    ($rank:ident $next:ident $($rest:ident)*) => {
        pub struct $rank<T>($next<T>);

        impl<T> $rank<T> {
            const NEW: Self = Self($next::NEW);
        }

        impl<T> Deref for $rank<T> {
            type Target = $next<T>;

            #[inline(always)]
            fn deref(&self) -> &$next<T> {
                &self.0
            }
        }

        ranks!($next $($rest)*);
    };
    ($last:ident) => {
        pub struct $last<T>(PhantomData<fn() -> T>);

        impl<T> $last<T> {
            const NEW: Self = Self(PhantomData);
        }
    };
}

ranks!(Rank0 Rank1 Rank2 Rank3 Rank4 Rank5 Rank6 Rank7);

#[inline(always)]
pub fn probe<T>() -> Rank0<T> {
    Rank0::NEW
}

#[inline(always)]
pub fn probe_value<T>(_: &T) -> Rank0<T> {
    Rank0::NEW
}
