//! Links to handlers: the inverse of binding.

mod broken;
mod draft;
mod fits;
mod prefix;
mod spelling;
mod target;
mod url;
mod value;

use std::{borrow::Cow, fmt, ops::Deref};

pub(crate) use broken::error_in;
#[cfg(feature = "views")]
pub(crate) use draft::untyped_pairs;
pub use draft::{LinkCache, draft_link, no_value};
pub(crate) use prefix::{MapsRoot, Prefix};
use serde::{Serialize, Serializer, ser::Error as _};
pub use spelling::{ByFormat, BySerde};
pub use target::{LinkName, LinkRoute, LinkTarget};
#[cfg(feature = "views")]
pub(crate) use url::Url;
#[cfg(feature = "testing")]
pub(crate) use url::add_pair;
pub(crate) use value::Value;

use crate::{error::Exception, exchange::Exchange};

/// A path and query of the `App` that lead to a handler. Made by [`link_to!`](crate::link_to).
///
/// It is text, relative to the `App`. [`LocalRedirect`](crate::LocalRedirect),
/// [`Created`](crate::Created) and templates add the prefix, and [`Exchange::url_of`] the origin too.
///
/// A link made from a value that no URL can carry is broken: those fail with a 500 whose log names
/// the parameter, and its text is an `about:invalid` URL. [`check`](Self::check) tells beforehand.
///
/// ```
/// use axum_mvc::{link_to, prelude::*};
///
/// #[get_mapping("/files/{name}")]
/// async fn file(#[path_variable] name: String) {}
///
/// assert_eq!(link_to!(file(name = "a/b")), "/files/a%2Fb");
/// assert!(link_to!(file(name = "..")).check().is_err());
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Link(String);

impl Link {
    pub(crate) fn new(text: Result<String, String>) -> Self {
        Self(text.unwrap_or_else(|error| broken::text_of(&error)))
    }

    /// Adds a query parameter that `link_to!` cannot see: one in a `flatten`ed struct, a
    /// `#[derive(Extract)]` struct or a `Query<T>`. A list repeats the name, and `None` adds nothing.
    /// With an empty name, a struct or a map adds each of its fields.
    ///
    /// ```
    /// use axum_mvc::{link_to, prelude::*};
    ///
    /// #[get_mapping("/notes")]
    /// async fn list() {}
    ///
    /// assert_eq!(link_to!(list()).query("page", 2).query("tag", ["a", "b"]), "/notes?page=2&tag=a&tag=b");
    /// ```
    pub fn query(self, name: &str, value: impl Serialize) -> Self {
        if error_in(&self.0).is_some() {
            return self;
        }
        let text = Value::of(&value).and_then(|value| url::with_query(&self.0, name, &value));
        Self::new(text.map_err(|cause| format!("a link cannot be made: `{name}` {cause}")))
    }

    /// Whether the link leads to its handler.
    ///
    /// # Errors
    /// One that names the parameter whose value no URL can carry. Passed on, it is a 500.
    pub fn check(&self) -> Result<(), Exception> {
        error_in(&self.0).map_or(Ok(()), |error| Err(error.into()))
    }
}

impl Exchange {
    /// The link as the client sees it, with the [origin](Self::origin) and the
    /// [prefix](Self::prefix): for an email, or a JSON answer.
    ///
    /// ```
    /// use axum_mvc::{link_to, prelude::*};
    ///
    /// #[get_mapping("/invitations/{code}")]
    /// async fn accept(#[path_variable] code: String) {}
    ///
    /// #[post_mapping("/invitations")]
    /// async fn invite(exchange: &Exchange) -> Result<String, Exception> {
    ///     exchange.url_of(&link_to!(accept(code = "x7")))
    /// }
    /// ```
    ///
    /// # Errors
    /// That of a broken link.
    pub fn url_of(&self, link: &Link) -> Result<String, Exception> {
        link.check()?;
        Ok(format!("{}{}", self.origin(), Prefix::of(self).before(link)))
    }
}

impl Deref for Link {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for Link {
    fn as_ref(&self) -> &str {
        self
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl PartialEq<&str> for Link {
    fn eq(&self, text: &&str) -> bool {
        self.0 == *text
    }
}

impl From<Link> for String {
    fn from(link: Link) -> Self {
        link.0
    }
}

impl From<Link> for Cow<'_, str> {
    fn from(link: Link) -> Self {
        link.0.into()
    }
}

/// As its text, to which a template adds the prefix. A broken link gives its error.
impl Serialize for Link {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(error) = error_in(self) {
            return Err(S::Error::custom(error));
        }
        #[cfg(feature = "views")]
        if minijinja::value::serializing_for_value() {
            return prefix::in_template(self.clone()).serialize(serializer);
        }
        serializer.serialize_str(self)
    }
}

#[cfg(feature = "openapi")]
impl schemars::JsonSchema for Link {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Link".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({ "type": "string", "format": "uri-reference" })
    }
}
