//! Which values a link takes for a parameter of a given type.

use std::borrow::Cow;

use serde::Serialize;

use super::{Link, Value};

#[diagnostic::on_unimplemented(
    message = "this parameter's type is `{P}`, and the link gives it `{Self}`",
    label = "not the parameter's type",
    note = "give the parameter's type or a reference to it; for an `Option`, the value inside will do"
)]
pub trait Fits<P> {
    /// What has to be `Serialize`. That is asked apart, so that it has a message of its own.
    type Item;

    fn given(&self) -> Result<Value, String>
    where
        Self::Item: Serialize;

    fn bound(value: &P) -> Result<Value, String>
    where
        Self::Item: Serialize;
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written into a link",
    label = "not `Serialize`",
    note = "add #[derive(serde::Serialize)] to it"
)]
pub trait Writable: Serialize {}

#[diagnostic::do_not_recommend]
impl<T: Serialize> Writable for T {}

#[diagnostic::on_unimplemented(
    message = "this parameter's type is `{Self}`, and the link gives it `None`",
    label = "the parameter is no `Option`",
    note = "give it a value, or write `_` to leave it out"
)]
pub trait Optional {}

#[diagnostic::do_not_recommend]
impl<T> Optional for Option<T> {}

/// Each type fits the parameter and an `Option` of it.
macro_rules! fits {
    ($($generics:tt $given:ty => $parameter:ty, $item:ty, $view:tt;)*) => {$(
        fits!(@one $generics $given => $parameter, $item, $view);
        fits!(@one $generics $given => Option<$parameter>, $item, $view);
    )*};
    (@one [$($generics:tt)*] $given:ty => $parameter:ty, $item:ty, ($($view:tt)*)) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Fits<$parameter> for $given {
            type Item = $item;

            fn given(&self) -> Result<Value, String>
            where
                $item: Serialize,
            {
                Value::of(&(*self) $($view)*)
            }

            fn bound(value: &$parameter) -> Result<Value, String>
            where
                $item: Serialize,
            {
                Value::of(value)
            }
        }
    };
}

fits! {
    [T] T => T, T, ();
    [T] &T => T, T, ();
    [T] &&T => T, T, ();
    [] &str => String, String, ();
    [] &str => Box<str>, String, ();
    [] &str => Cow<'_, str>, String, ();
    [] &&str => String, String, ();
    [] Cow<'_, str> => String, String, ();
    [] Link => String, String, ();
    [] &Link => String, String, ();
    [T] &[T] => Vec<T>, T, ();
    [T, const N: usize] [T; N] => Vec<T>, T, ([..]);
    [T, const N: usize] &[T; N] => Vec<T>, T, ([..]);
    [] &[&str] => Vec<String>, String, ();
    [] Vec<&str> => Vec<String>, String, ();
    [const N: usize] [&str; N] => Vec<String>, String, ([..]);
}

fits!(@one [T] Option<&T> => Option<T>, T, ());
fits!(@one [] Option<&str> => Option<String>, String, ());
