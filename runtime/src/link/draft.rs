//! What `link_to!` expands to. Each value is bound again as the handler would bind it, so that no
//! rule of binding has to be known here.

use std::{marker::PhantomData, ops::Deref, sync::OnceLock};

use axum::extract::Request;
use axum_mvc_pattern::{Condition, Pattern};

use super::{
    Link, LinkName, LinkRoute, LinkTarget, Value,
    fits::{Fits, Optional, Writable},
    spelling::Spelling,
    url::Url,
};
use crate::{
    binding::Named,
    error::Source,
    exchange::{Exchange, Loaded, Variables},
};

/// `CHECKED` is the constant that checks the names. If it fails, so does this type, and the
/// compiler says nothing more about the link.
pub struct Draft<N, const CHECKED: usize>(Untyped, PhantomData<fn() -> N>);

pub struct Names<N, const CHECKED: usize>(N);

impl<N, const CHECKED: usize> Deref for Names<N, CHECKED> {
    type Target = N;

    fn deref(&self) -> &N {
        &self.0
    }
}

pub fn draft_link<N, const CHECKED: usize>(
    target: &LinkTarget<N>,
    _: [(); CHECKED],
) -> Draft<N, CHECKED> {
    Draft(Untyped { route: target.route, url: Url::default() }, PhantomData)
}

/// A route's parsed paths and conditions. Each `link_to!` has one, so that it compiles a regex once.
pub type LinkCache = OnceLock<(Vec<Pattern>, Vec<Condition>)>;

/// Holds `None` to a parameter that is an `Option`.
pub fn no_value<P: Optional, S>(_: fn(P, S)) {}

/// Picks a name's field, for its type. It is never called.
type Field<N, const CHECKED: usize, F> = fn(&Names<N, CHECKED>) -> F;

impl<N, const CHECKED: usize> Draft<N, CHECKED> {
    pub fn value<P, S: Spelling<P>, V: Fits<P, Item: Writable>>(
        mut self,
        name: &str,
        _: Field<N, CHECKED, fn(P, S)>,
        value: &V,
    ) -> Self {
        self.0.add(name, value.given(), S::write, |exchange, named, name| {
            V::bound(&S::read(exchange, named, name).ok()?).ok()
        });
        self
    }

    pub fn skip(self, _: Field<N, CHECKED, ()>) -> Self {
        self
    }

    pub fn finish(self, parsed: &LinkCache) -> Link {
        self.0.finish(parsed)
    }
}

struct Untyped {
    route: &'static LinkRoute,
    url: Url,
}

const OTHER_VALUE: &str = "would not reach the handler as the same value";

type Write = fn(&Value, &LinkName) -> Result<Value, String>;
type Read = fn(&mut Exchange, &Named, &LinkName) -> Option<Value>;

impl Untyped {
    fn add(&mut self, name: &str, given: Result<Value, String>, write: Write, read: Read) {
        if let Some(own) = self.route.names.iter().find(|own| own.named.name == name) {
            let pairs = given.and_then(|given| faithful_pairs(own, given, write, read));
            self.url.add(name, &own.named, pairs);
        }
    }

    fn finish(self, parsed: &LinkCache) -> Link {
        let LinkRoute { handler, paths, params, .. } = self.route;
        let (paths, params) = parsed.get_or_init(|| {
            (
                paths.iter().filter_map(|(path, _)| Pattern::parse(path).ok()).collect(),
                params.iter().filter_map(|text| Condition::parse(text).ok()).collect(),
            )
        });
        self.url.finish(handler, paths, params)
    }
}

/// The names and texts from which the handler would get this very value.
fn faithful_pairs(
    name: &LinkName,
    given: Value,
    write: Write,
    read: Read,
) -> Result<Vec<(String, String)>, String> {
    let (written, given) = (write(&given, name)?, given.sorted());
    let is_empty = given == Value::Text(String::new());
    let named = &name.named;
    for indexed in [false, true] {
        let pairs = Url::pairs(named.name, named, &written, indexed)?;
        let (mut exchange, named) = request_with(named, &pairs);
        let is_same = match read(&mut exchange, &named, name).map(Value::sorted) {
            _ if given == Value::Absent => true,
            _ if is_empty && name.is_parsed => false,
            // No URL tells an empty list from none.
            Some(Value::Absent) => given == Value::List(Vec::new()),
            bound => bound.as_ref() == Some(&given),
        };
        if is_same {
            return Ok(pairs);
        }
        if named.source == Source::Path {
            break;
        }
    }
    Err(match is_empty {
        true => "is empty, which the handler would take for no value".to_owned(),
        false => OTHER_VALUE.to_owned(),
    })
}

/// For a template's value, whose parameter's type is not known. That leaves only a list to check,
/// which binding may cut at other places.
#[cfg(feature = "views")]
pub(crate) fn untyped_pairs(
    name: &str,
    named: &Named,
    given: Value,
) -> Result<Vec<(String, String)>, String> {
    let has_comma = |item: &Value| matches!(item, Value::Text(text) if text.contains(','));
    match &given {
        Value::List(items)
            if named.split.is_some() && items.iter().all(|item| matches!(item, Value::Text(_))) =>
        {
            let mut own = LinkName::new(named.source, named.name);
            own.named = *named;
            let read: Read = |exchange, named, _| {
                Value::of(&crate::binding::value::<Vec<String>>(exchange, named).ok()?).ok()
            };
            faithful_pairs(&own, given, |value, _| Ok(value.clone()), read)
        }
        Value::List(items)
            if named.source == Source::Path && items.len() > 1 && items.iter().any(has_comma) =>
        {
            Err(OTHER_VALUE.to_owned())
        }
        _ => Url::pairs(name, named, &given, false),
    }
}

/// A matrix variable is read as a query parameter is.
fn request_with(named: &Named, pairs: &[(String, String)]) -> (Exchange, Named) {
    let mut exchange = Exchange::new(Request::default());
    let pairs = pairs.iter().map(|(name, text)| (&**name, &**text));
    if named.source == Source::Path {
        exchange.data.variables = Variables::named(pairs);
        return (exchange, *named);
    }
    exchange.data.parameters.loaded = Loaded::Query;
    pairs.for_each(|(name, text)| exchange.data.parameters.append(name, text));
    (exchange, Named { source: Source::Query, of: None, ..*named })
}
