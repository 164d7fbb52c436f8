//! Parameters whose items are parsed one by one: `with`, `format` and uploads.

/// A parameter made of values of type `T`.
#[diagnostic::on_unimplemented(
    message = "the parser gives `{T}`, but the parameter is `{Self}`",
    note = "the parameter must be the parser's type, or an `Option` or `Vec` of it"
)]
pub trait FromItems<T>: Sized {
    const MANY: bool;

    /// `None` if an item is required and there is none.
    fn from_items(items: Vec<T>) -> Option<Self>;
}

impl<T> FromItems<T> for T {
    const MANY: bool = false;

    fn from_items(mut items: Vec<T>) -> Option<Self> {
        items.pop()
    }
}

impl<T> FromItems<T> for Option<T> {
    const MANY: bool = false;

    fn from_items(mut items: Vec<T>) -> Option<Self> {
        Some(items.pop())
    }
}

impl<T> FromItems<T> for Vec<T> {
    const MANY: bool = true;

    fn from_items(items: Vec<T>) -> Option<Self> {
        Some(items)
    }
}

impl<T> FromItems<T> for Option<Vec<T>> {
    const MANY: bool = true;

    fn from_items(items: Vec<T>) -> Option<Self> {
        Some(Some(items).filter(|items| !items.is_empty()))
    }
}
