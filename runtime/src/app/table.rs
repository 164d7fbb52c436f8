use std::fmt;

use axum::http::Method;
use serde::Serialize;

use super::{assembly::Entry, mappings};

/// Every route of an [`App`](crate::App), with who may use it. It prints as a table and serialises,
/// so a snapshot of it shows any change of access in review.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/report")]
/// #[secured(role = "admin")]
/// async fn report() {}
///
/// let table = App::new().routes(routes![report]).authenticator(Jwt::hs256([7; 32])?).route_table()?;
/// assert_eq!(table.rows()[0].access, "role admin");
/// println!("{table}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct RouteTable(Vec<RouteRow>);

/// One method and pattern of one handler, in a [`RouteTable`].
///
/// ```
/// fn is_open(row: &axum_mvc::RouteRow) -> bool {
///     row.access.starts_with("public")
/// }
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RouteRow {
    /// The method, or `*` where the mapping declares none.
    pub method: String,
    /// The pattern, with the controller's prefix.
    pub pattern: String,
    /// The host, `params`, `headers`, `consumes` and `produces` conditions.
    pub conditions: Vec<String>,
    /// The whole access rule, in words. Rows of [`UrlRules`](crate::UrlRules) may add to it.
    pub access: String,
    /// The interceptors whose scope may hold it, in order, and then the labels that its types give.
    pub interceptors: Vec<String>,
    /// The function, as `Controller::name`.
    pub handler: String,
    /// The function's file.
    pub file: String,
    /// The function's line.
    pub line: u32,
}

impl RouteRow {
    fn new(entry: &Entry<'_>, method: Option<&Method>) -> Self {
        let labels = entry.descriptions(method).map(|(registration, description)| {
            description.label.clone().unwrap_or_else(|| registration.short_name().to_owned())
        });
        let of_types =
            entry.described_types(method).into_iter().filter_map(|own| own.description.label);
        let controller = entry.owner.owner.map(|_| format!("{}::", entry.owner.name));
        Self {
            method: method.map_or("*", Method::as_str).to_owned(),
            pattern: entry.pattern.as_str().to_owned(),
            conditions: mappings::words(entry.host.as_ref(), &entry.conditions),
            access: entry.access.clone(),
            interceptors: labels.chain(of_types).collect(),
            handler: controller.unwrap_or_default() + entry.handler.name,
            file: entry.handler.place.file.to_owned(),
            line: entry.handler.place.line,
        }
    }
}

impl RouteTable {
    pub(super) fn new<'a>(entries: impl Iterator<Item = &'a Entry<'a>>) -> Self {
        let mut rows = Vec::new();
        for entry in entries {
            rows.extend(entry.each_method().map(|method| RouteRow::new(entry, method)));
        }
        rows.sort_by(|a, b| (&a.pattern, &a.method).cmp(&(&b.pattern, &b.method)));
        Self(rows)
    }

    /// The rows, by pattern and then method.
    pub fn rows(&self) -> &[RouteRow] {
        &self.0
    }
}

impl fmt::Display for RouteTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let titles =
            ["METHOD", "PATTERN", "CONDITIONS", "ACCESS", "INTERCEPTORS", "HANDLER", "SOURCE"]
                .map(String::from);
        let cells = self.0.iter().cloned().map(
            |RouteRow {
                 method,
                 pattern,
                 conditions,
                 access,
                 interceptors,
                 handler,
                 file,
                 line,
             }| {
                [
                    method,
                    pattern,
                    conditions.join(", "),
                    access,
                    interceptors.join(", "),
                    handler,
                    format!("{file}:{line}"),
                ]
            },
        );
        let lines: Vec<[String; 7]> = [titles].into_iter().chain(cells).collect();
        let widths: [usize; 7] = std::array::from_fn(|column| {
            lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0)
        });
        lines.iter().try_for_each(|line| {
            let padded: String =
                line.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
            writeln!(f, "{}", padded.trim_end())
        })
    }
}
