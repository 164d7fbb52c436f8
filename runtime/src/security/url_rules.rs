use std::{
    fmt,
    sync::{Arc, Mutex, PoisonError},
};

use arc_swap::ArcSwap;
use axum::http::Method;
use axum_mvc_pattern::Pattern;

use super::Rule;
use crate::{error::ConfigError, exchange::Exchange};

/// Access rules that are data: loaded from a database, and replaced while serving.
///
/// All rows that match a request apply, on top of the annotations. Clones share their rows.
///
/// ```
/// use axum_mvc::{Access, Rule, UrlRule, UrlRules, prelude::*};
///
/// #[get_mapping("/view/{id}")]
/// async fn view() {}
///
/// let rules = UrlRules::new();
/// let app = App::new().routes(routes![view]).authenticator(Jwt::hs256([7; 32])?);
/// app.url_rules(rules.clone()).unannotated(Access::UrlRules).build()?;
///
/// rules.load([UrlRule::mapping("/view/{id}", Rule::permission("VIEW_USER")).method(Method::GET)])?;
/// assert!(rules.load([UrlRule::path("/veiw/**", Rule::authenticated())]).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct UrlRules(Arc<Shared>);

#[derive(Default)]
struct Shared {
    rows: ArcSwap<Vec<Row>>,
    /// What the rows are checked against, once an `App` is built. Loads take turns on this lock.
    mappings: Mutex<Option<Vec<Mapped>>>,
}

/// A mapping's pattern, and its methods; none stands for all.
pub(crate) struct Mapped(pub(crate) Pattern, pub(crate) Vec<Method>);

/// One row of [`UrlRules`].
///
/// ```
/// use axum_mvc::{Rule, UrlRule, prelude::*};
///
/// let row = UrlRule::path("/admin/**", Rule::role("admin")).method(Method::DELETE);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct UrlRule {
    pattern: String,
    by_mapping: bool,
    method: Option<Method>,
    rule: Rule,
}

impl UrlRule {
    /// For the mapping with this pattern, such as `/view/{id}`, whatever its variables are named.
    pub fn mapping(pattern: impl Into<String>, rule: Rule) -> Self {
        Self { pattern: pattern.into(), by_mapping: true, method: None, rule }
    }

    /// For every request whose path matches this pattern, such as `/admin/**`.
    pub fn path(pattern: impl Into<String>, rule: Rule) -> Self {
        Self { by_mapping: false, ..Self::mapping(pattern, rule) }
    }

    /// Only for this method. `GET` covers `HEAD`.
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    fn applies_to(&self, exchange: &Exchange) -> bool {
        self.covers(exchange.method()) || exchange.stands_for_get() && self.covers(&Method::GET)
    }

    fn covers(&self, method: &Method) -> bool {
        self.method
            .as_ref()
            .is_none_or(|own| own == method || own == Method::GET && method == Method::HEAD)
    }
}

struct Row {
    given: UrlRule,
    pattern: Pattern,
}

impl Row {
    fn check(&self, mappings: &[Mapped]) -> Result<(), ConfigError> {
        let UrlRule { pattern, by_mapping, method, .. } = &self.given;
        let reaches = |Mapped(mapped, methods): &Mapped| {
            let implied_head = methods.contains(&Method::GET) && self.given.covers(&Method::HEAD);
            (methods.is_empty()
                || implied_head
                || methods.iter().any(|method| self.given.covers(method)))
                && if *by_mapping {
                    mapped.outline() == self.pattern.outline()
                } else {
                    mapped.may_overlap(&self.pattern)
                }
        };
        let method = method.as_ref().map(|method| format!("{method} ")).unwrap_or_default();
        match mappings.iter().any(reaches) {
            true => Ok(()),
            false => Err(ConfigError(format!(
                "the URL rule for `{method}{pattern}` matches no mapping; correct or remove it"
            ))),
        }
    }
}

impl UrlRules {
    /// No rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces all rows at once.
    ///
    /// # Errors
    /// If a row is malformed or can match no mapping. The old rows then stay. Rows that are loaded
    /// before the `App` is built are checked by `build`.
    pub fn load(&self, rows: impl IntoIterator<Item = UrlRule>) -> Result<(), ConfigError> {
        let rows = parse(rows)?;
        let mappings = self.0.mappings.lock().unwrap_or_else(PoisonError::into_inner);
        mappings
            .iter()
            .try_for_each(|mappings| rows.iter().try_for_each(|row| row.check(mappings)))?;
        self.0.rows.store(Arc::new(rows));
        Ok(())
    }

    /// Checks rows without loading them, so that they can be stored first.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn check(&self, rows: impl IntoIterator<Item = UrlRule>) -> Result<(), ConfigError> {
        let rows = parse(rows)?;
        let mappings = self.0.mappings.lock().unwrap_or_else(PoisonError::into_inner);
        mappings.iter().try_for_each(|mappings| rows.iter().try_for_each(|row| row.check(mappings)))
    }

    pub(crate) fn attach(&self, added: Vec<Mapped>) -> Vec<ConfigError> {
        let mut mappings = self.0.mappings.lock().unwrap_or_else(PoisonError::into_inner);
        let mappings = mappings.get_or_insert_default();
        mappings.extend(added);
        self.0.rows.load().iter().filter_map(|row| row.check(mappings).err()).collect()
    }

    /// The rules of the rows that match, and whether there is a row for each reading of the path.
    pub(crate) fn matching(&self, exchange: &Exchange) -> (Vec<Rule>, bool) {
        let handler = exchange.data.route.as_ref().and_then(|route| route.handler.as_ref());
        let (rows, mut rules) = (self.0.rows.load(), Vec::new());
        let mut add = |path: &[String]| {
            let matches = |row: &&Row| match row.given.by_mapping {
                true => handler.is_some_and(|handler| handler.outline == row.pattern.outline()),
                false => row.pattern.matches(path),
            };
            let (before, rows) =
                (rules.len(), rows.iter().filter(|row| row.given.applies_to(exchange)));
            rules.extend(rows.filter(matches).map(|row| row.given.rule.clone()));
            rules.len() > before
        };
        let path = exchange.matched_segments();
        let mut covered = add(&path);
        if let Some(path) = handler.and_then(|handler| handler.second_reading(&path)) {
            covered &= add(&path);
        }
        (rules, covered)
    }
}

fn parse(rows: impl IntoIterator<Item = UrlRule>) -> Result<Vec<Row>, ConfigError> {
    let parse = |given: UrlRule| match Pattern::parse(&given.pattern) {
        Ok(pattern) => Ok(Row { given, pattern }),
        Err(error) => {
            Err(ConfigError(format!("the URL rule for `{}` is malformed: {error}", given.pattern)))
        }
    };
    rows.into_iter().map(parse).collect()
}

impl fmt::Debug for UrlRules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.rows.load().iter().map(|row| &row.given)).finish()
    }
}
