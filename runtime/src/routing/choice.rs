//! Picking the best of the mappings that match.

use std::{cmp::Reverse, sync::Arc};

use axum::http::{Method, header};
use axum_mvc_pattern::{Capture, Pattern};

use super::{
    Conditions,
    conditions::{Asked, Offer},
    vary,
};
use crate::{
    binding::Matrix,
    exchange::{Exchange, MatchedSegments, Segments, Variables, decode, segments},
    pipeline::{Endpoint, Negotiated, Produced},
};

/// One pattern of one handler.
pub(crate) struct Route {
    pub(crate) pattern: Pattern,
    pub(crate) host: Option<Pattern>,
    pub(crate) conditions: Conditions,
    /// Whether the handler has a `#[matrix_variable]`.
    pub(crate) matrix: bool,
    /// Its place by path, host, `params` and `headers`, which equals share.
    pub(crate) rank: usize,
    pub(crate) is_literal: bool,
    pub(crate) endpoint: Arc<Endpoint>,
}

/// The path being matched, as it was sent and decoded.
pub(super) struct Path<'a> {
    pub(super) raw: &'a str,
    pub(super) segments: Segments<'a>,
}

impl<'a> Path<'a> {
    /// `None` for a malformed escape.
    #[inline]
    pub(super) fn new(raw: &'a str) -> Option<Self> {
        Some(Self { raw, segments: segments(raw)? })
    }
}

/// What a route took from a request.
#[derive(Default)]
pub(super) struct Taken {
    variables: Variables,
    rare: Option<Box<Rare>>,
}

#[derive(Default)]
struct Rare {
    matrix: Option<Matrix>,
    segments: Option<MatchedSegments>,
    produced: Option<Produced>,
    negotiated: Option<Negotiated>,
}

impl Taken {
    fn rare(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }

    #[inline]
    pub(super) fn put_in(self, exchange: &mut Exchange) {
        exchange.data.variables = self.variables;
        if let Some(rare) = self.rare {
            let locals = &mut exchange.data.locals;
            rare.matrix.map(|matrix| locals.insert(matrix));
            rare.segments.map(|segments| locals.insert(segments));
            rare.produced.map(|produced| locals.insert(produced));
            rare.negotiated.map(|negotiated| locals.insert(negotiated));
        }
    }
}

impl Route {
    /// The path that it matches undecoded and takes nothing from, if there is one.
    pub(super) fn verbatim(&self) -> Option<&str> {
        let takes_nothing = self.is_literal && self.host.is_none() && !self.endpoint.reads_path;
        Some(self.pattern.as_str()).filter(|path| takes_nothing && !path.contains('%'))
    }

    /// Matches the path and the host.
    pub(super) fn locate(&self, path: &Path<'_>, exchange: &Exchange) -> Option<Taken> {
        let mut taken = Taken::default();
        let cut = if self.matrix && path.raw.contains(';') {
            Some(self.cut_matrix(path, &mut taken)?)
        } else {
            None
        };
        let segments = cut.as_ref().unwrap_or(&path.segments);
        if !capture(&self.pattern, segments, &mut taken.variables) {
            return None;
        }
        if let Some(pattern) = &self.host {
            let host = exchange.host()?;
            capture(pattern, &host.split('.').collect::<Vec<_>>(), &mut taken.variables)
                .then_some(())?;
        }
        if self.endpoint.reads_path {
            taken.rare().segments =
                Some(MatchedSegments(segments.iter().map(ToString::to_string).collect()));
        }
        Some(taken)
    }

    /// Cuts at `;` in the segments that variables take. In any other, `;` is data.
    #[cold]
    fn cut_matrix<'a>(&self, path: &Path<'a>, taken: &mut Taken) -> Option<Segments<'a>> {
        let pieces: Vec<_> = path
            .raw
            .split('/')
            .skip(1)
            .map(|raw| raw.split_once(';').unwrap_or((raw, "")))
            .collect();
        let all_cut =
            pieces.iter().map(|(value, _)| decode(value)).collect::<Option<Segments<'a>>>()?;
        let owners = self.pattern.owners(&path.segments, &all_cut)?;
        let matrix = owners
            .iter()
            .zip(&pieces)
            .filter_map(|(owner, (_, raw))| Some(((*owner)?.to_owned(), (*raw).to_owned())));
        taken.rare().matrix = Some(Matrix(matrix.collect()));
        let either = all_cut.into_iter().zip(&path.segments).zip(&owners);
        Some(
            either
                .map(|((cut, whole), owner)| if owner.is_some() { cut } else { whole.clone() })
                .collect(),
        )
    }
}

#[inline]
fn capture(pattern: &Pattern, segments: &[impl AsRef<str>], variables: &mut Variables) -> bool {
    pattern.capture(segments, |capture| match capture {
        Capture::Text(_, text) => variables.push([text]),
        Capture::Segments(range) => {
            variables.push(segments[range].iter().flat_map(|segment| ["/", segment.as_ref()]))
        }
    })
}

pub(super) enum Choice<'r> {
    Route(&'r Route, Taken),
    /// A `params` condition cannot be judged until the form is read.
    NeedsForm,
    None,
}

type Rank<'a> = (bool, bool, usize, Reverse<usize>, Offer<'a>, u8);

/// Of equals, the first wins: the routes are in the order of their registration.
#[inline]
pub(super) fn choose<'r>(
    routes: &'r [Arc<Route>],
    path: &Path<'_>,
    exchange: &Exchange,
) -> Choice<'r> {
    match unrivalled(routes, exchange) {
        Some(only) => {
            only.locate(path, exchange).map_or(Choice::None, |taken| Choice::Route(only, taken))
        }
        None => rank(routes, path, exchange),
    }
}

/// The one route for the request's method, if it has no condition but its path and host.
#[inline]
pub(super) fn unrivalled<'r>(routes: &'r [Arc<Route>], exchange: &Exchange) -> Option<&'r Route> {
    let mut only = None;
    for route in routes {
        if route.conditions.method_of(exchange).is_some() && only.replace(&**route).is_some() {
            return None;
        }
    }
    only.filter(|route| route.conditions.are_trivial())
}

fn rank<'r>(routes: &'r [Arc<Route>], path: &Path<'_>, exchange: &Exchange) -> Choice<'r> {
    let asked = Asked::new(exchange);
    let negotiates = routes.iter().any(|route| !route.conditions.produces.is_empty());
    let (mut first_offer, mut offers_differ) = (None, false);
    let mut judge = |route: &'r Route| {
        let conditions = &route.conditions;
        let method = conditions.method_of(exchange)?;
        let taken = route.locate(path, exchange)?;
        let consumes = conditions.consumes(&asked)?;
        offers_differ |= *first_offer.get_or_insert(&conditions.produces) != &conditions.produces;
        let offer = if negotiates { conditions.produces(&asked)? } else { Offer::default() };
        // Unless HEAD is mapped by name, it goes wherever GET would.
        let implied_head = exchange.method() == Method::HEAD && method > 0;
        let rank: Rank<'r> = (!route.is_literal, implied_head, route.rank, consumes, offer, method);
        conditions.headers_hold(exchange).then_some((rank, route, taken))
    };
    let mut matching: smallvec::SmallVec<[_; 2]> =
        routes.iter().filter_map(|route| judge(route)).collect();
    matching.sort_by_key(|(rank, ..)| *rank);
    for ((.., (_, _, produced), _), route, mut taken) in matching {
        if !route.conditions.params.is_empty() && exchange.has_unread_form() {
            return Choice::NeedsForm;
        }
        if route.conditions.params_hold(exchange) {
            let declared = &route.conditions.produces;
            let produced = produced.and_then(|media| Produced::new(media, declared));
            let mut vary = vary::by_conditions(routes, path, exchange);
            if offers_differ || declared.len() > 1 {
                vary.insert(0, header::ACCEPT);
            }
            if !vary.is_empty() || produced.as_ref().is_some_and(Produced::needs_check) {
                taken.rare().negotiated = Some(Negotiated { vary });
            }
            if produced.is_some() {
                taken.rare().produced = produced;
            }
            return Choice::Route(route, taken);
        }
    }
    Choice::None
}
