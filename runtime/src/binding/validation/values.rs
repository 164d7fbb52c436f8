//! The types that the rules on one value can check.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no length",
    note = "`length` checks text, lists, sets, maps and uploads; for a number use `range`"
)]
pub trait HasLength {
    fn length(&self) -> Option<(usize, &'static str)>;
}

macro_rules! lengths {
    ($([$($generic:ident),*] $type:ty => $unit:literal, $length:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generic),*> HasLength for $type {
            fn length(&self) -> Option<(usize, &'static str)> {
                Some(($length(self), $unit))
            }
        }
    )*};
}

lengths! {
    [] String => "characters", |text: &String| text.chars().count();
    [] axum::body::Bytes => "bytes", Self::len;
    [T] Vec<T> => "items", Self::len;
    [T, S] HashSet<T, S> => "items", Self::len;
    [T] BTreeSet<T> => "items", Self::len;
    [K, V, S] HashMap<K, V, S> => "entries", Self::len;
    [K, V] BTreeMap<K, V> => "entries", Self::len;
}

#[cfg(feature = "multipart")]
lengths! {
    [] crate::binding::UploadedFile => "bytes", |file: &Self| usize::try_from(file.len()).unwrap_or(usize::MAX);
}

#[diagnostic::do_not_recommend]
impl<T: HasLength> HasLength for Option<T> {
    fn length(&self) -> Option<(usize, &'static str)> {
        self.as_ref()?.length()
    }
}

/// A number or a text, or an `Option` or `Vec` of them.
#[diagnostic::on_unimplemented(
    message = "this rule cannot check a `{Self}`",
    note = "`range` checks numbers, `pattern` and `email` check text; for other types use `custom = function`"
)]
pub trait Each {
    type Item;

    fn all(&self, holds: &mut dyn FnMut(&Self::Item) -> bool) -> bool;
}

macro_rules! single {
    ($($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Each for $type {
            type Item = Self;

            fn all(&self, holds: &mut dyn FnMut(&Self) -> bool) -> bool {
                holds(self)
            }
        }
    )*};
}

single!(String u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

macro_rules! several {
    ($($container:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Each> Each for $container<T> {
            type Item = T::Item;

            fn all(&self, holds: &mut dyn FnMut(&T::Item) -> bool) -> bool {
                self.iter().all(|item| item.all(holds))
            }
        }
    )*};
}

several!(Option Vec HashSet BTreeSet);
