use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use fluent_bundle::FluentArgs;

use super::catalog::{Catalog, DEFAULT, argument};
use crate::{
    binding::{Extract, Need, Needs},
    error::Exception,
    exchange::Exchange,
};

/// The request's language, and the `App`'s [`Messages`](crate::Messages) in it. It is a parameter.
///
/// ```
/// use axum_mvc::{Locale, Messages, prelude::*};
///
/// #[get_mapping("/hello")]
/// async fn hello(locale: Locale, #[request_param] name: String) -> String {
///     locale.t_with("greeting", &[("name", &name)])
/// }
///
/// let messages = Messages::new("en").add("en", "greeting = Hello, { $name }");
/// App::new().routes(routes![hello]).messages(messages).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone)]
pub struct Locale(pub(super) Arc<Chosen>);

pub(super) struct Chosen {
    pub(super) catalog: Arc<Catalog>,
    pub(super) language: usize,
    /// Whether the `lang` parameter chose it.
    pub(super) is_switched: bool,
    /// Whether the response may depend on it.
    pub(super) is_used: AtomicBool,
}

impl Locale {
    /// For an interceptor or a resolver. `None` if the `App` has no messages.
    pub fn of(exchange: &Exchange) -> Option<Self> {
        exchange.data.locals.get::<Self>().inspect(|locale| locale.0.count_as_used()).cloned()
    }

    /// The language's tag, such as `de`: always one of the `App`'s.
    pub fn language(&self) -> &str {
        self.0.catalog.tag(self.0.language)
    }

    /// The text of a message, or with `key.attribute` of one of its attributes. A key that the
    /// default language lacks too is logged, and stands for itself.
    pub fn t(&self, key: &str) -> String {
        self.0.text(key, &FluentArgs::new())
    }

    /// As [`t`](Self::t), with the message's variables. They stay text, whatever they hold.
    pub fn t_with(&self, key: &str, variables: &[(&str, &dyn fmt::Display)]) -> String {
        let variables = variables.iter().map(|(name, value)| (*name, argument(value.to_string())));
        self.0.text(key, &variables.collect())
    }
}

impl Chosen {
    pub(super) fn count_as_used(&self) {
        self.is_used.store(true, Relaxed);
    }

    pub(super) fn text(&self, key: &str, arguments: &FluentArgs<'_>) -> String {
        let languages = self.catalog.family(self.language).chain([DEFAULT]);
        let mut texts =
            languages.filter_map(|language| self.catalog.text(language, key, arguments));
        let mut found = texts.next();
        if !matches!(found, Some((_, true))) {
            tracing::warn!(?key, "a message is missing, or lacks a variable or a term");
            found = texts.find(|(_, is_whole)| *is_whole).or(found);
        }
        found.map_or_else(|| key.to_owned(), |(text, _)| text)
    }
}

impl Extract for Locale {
    fn describe(needs: &mut Needs) {
        let given =
            |settings: &crate::exchange::Settings| settings.parts.get::<Arc<Catalog>>().is_some();
        needs.list.push(Need::Setting { given, remedy: "takes a `Locale`; add App::messages" });
    }

    async fn extract(exchange: &mut Exchange) -> Result<Self, Exception> {
        Self::of(exchange).ok_or_else(|| "a Locale needs App::messages".into())
    }
}

/// The language's tag.
impl fmt::Display for Locale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.language())
    }
}

impl fmt::Debug for Locale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Locale").field(&self.language()).finish()
    }
}
