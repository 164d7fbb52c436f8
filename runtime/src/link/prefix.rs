//! From a path of the `App` to the path that a client asks for.

use std::{
    borrow::Cow,
    sync::{Arc, OnceLock},
};

use axum::extract::NestedPath;
#[cfg(feature = "views")]
pub(super) use in_templates::in_template;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use crate::exchange::Exchange;

/// A prefix with a variable in it is the client's text.
const UNSAFE: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'\'').add(b'<').add(b'>').add(b'\\').add(b'`');

/// Among the settings: whether a mapping takes the path `/`.
#[derive(Clone, Default)]
pub(crate) struct MapsRoot(pub(crate) Arc<OnceLock<bool>>);

#[derive(Default)]
pub(crate) struct Prefix {
    text: String,
    /// Under `nest("/shop", …)`, axum serves a mapping for `/` at `/shop`, and not at `/shop/`.
    is_root: bool,
}

impl Prefix {
    pub(crate) fn of(exchange: &Exchange) -> Self {
        let text: Cow<'_, str> = utf8_percent_encode(exchange.prefix(), UNSAFE).into();
        if text.is_empty() {
            return Self::default();
        }
        let nested = exchange.head.extensions.get::<NestedPath>();
        let maps_root = exchange.settings().parts.get().and_then(|MapsRoot(maps)| maps.get());
        Self {
            // Two slashes would start a host.
            text: if text.starts_with("//") { format!("/.{text}") } else { text.into_owned() },
            is_root: maps_root == Some(&true)
                && nested.is_some_and(|nested| !nested.as_str().ends_with('/')),
        }
    }

    pub(crate) fn before(&self, path: &str) -> String {
        [&self.text, self.after(path)].concat()
    }

    /// What follows the prefix for this path and query.
    pub(crate) fn after<'a>(&self, path: &'a str) -> &'a str {
        let is_bare = |rest: &&str| rest.is_empty() || rest.starts_with(['?', '#']);
        path.strip_prefix('/').filter(|rest| self.is_root && is_bare(rest)).unwrap_or(path)
    }
}

/// A link is put in a view before the prefix is known, and MiniJinja prints it with no context.
#[cfg(feature = "views")]
mod in_templates {
    use std::{cell::RefCell, fmt, mem, sync::Arc};

    use minijinja::value::{Object, ObjectRepr, Value};

    use super::Prefix;
    use crate::link::Link;

    thread_local! {
        static RENDERING: RefCell<Prefix> = RefCell::default();
    }

    /// Puts the earlier prefix back when dropped, so also in a panic.
    struct Earlier(Prefix);

    impl Drop for Earlier {
        fn drop(&mut self) {
            RENDERING.set(mem::take(&mut self.0));
        }
    }

    impl Prefix {
        /// Makes this the prefix of the links that `render` prints.
        pub(crate) fn during<T>(self, render: impl FnOnce() -> T) -> T {
            let _earlier = Earlier(RENDERING.replace(self));
            render()
        }

        pub(crate) fn rendered(link: &Link) -> String {
            RENDERING.with_borrow(|prefix| prefix.before(link))
        }
    }

    #[derive(Debug)]
    struct Printed(Link);

    impl Object for Printed {
        fn repr(self: &Arc<Self>) -> ObjectRepr {
            ObjectRepr::Plain
        }

        fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str(&Prefix::rendered(&self.0))
        }
    }

    pub(in crate::link) fn in_template(link: Link) -> Value {
        Value::from_object(Printed(link))
    }
}
