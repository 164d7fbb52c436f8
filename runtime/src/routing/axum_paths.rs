//! From patterns to paths for axum, whose router knows only literals, `{variable}` and `{*tail}`.
//!
//! Each pattern is covered by *axum paths*, which use only those. An axum path is registered once,
//! with a dispatcher for every mapping that a request routed there could match.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use axum_mvc_pattern::{Pattern, Segment};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::{Candidates, Table, TrailingSlash, table::Dispatcher};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Literal(String),
    Variable,
    Tail,
}

type AxumPath = Vec<Part>;

fn empty() -> Part {
    Part::Literal(String::new())
}

/// `{variable}` at the end and `{*tail}` match nothing empty, so those cases get axum paths of their own.
fn axum_paths_of(pattern: &Pattern) -> Vec<AxumPath> {
    let (mut stem, segments) = (AxumPath::new(), pattern.segments());
    let with =
        |stem: &AxumPath, last: Part| stem.iter().cloned().chain([last]).collect::<AxumPath>();
    for (index, segment) in segments.iter().enumerate() {
        match segment {
            Segment::Literal(text) => stem.push(Part::Literal(text.clone())),
            Segment::Star if index + 1 == segments.len() => {
                return vec![with(&stem, Part::Variable), with(&stem, empty())];
            }
            Segment::Many { .. } => {
                let fixed: Vec<usize> = (index..segments.len())
                    .filter(|&at| !matches!(segments[at], Segment::Many { .. }))
                    .collect();
                let mut axum_paths = vec![with(&stem, Part::Tail)];
                if fixed.len() <= 1 && fixed.iter().all(|&at| pattern.accepts(at, "")) {
                    axum_paths.push(with(&stem, empty()));
                }
                axum_paths.extend((fixed.is_empty() && !stem.is_empty()).then_some(stem));
                return axum_paths;
            }
            _ => stem.push(Part::Variable),
        }
    }
    vec![stem]
}

fn toggled(axum_path: &AxumPath) -> Option<AxumPath> {
    match &**axum_path {
        [.., Part::Tail] => None,
        [stem @ .., last] if *last == empty() => {
            stem.last().is_some_and(|last| *last != empty()).then(|| stem.to_vec())
        }
        _ => Some(axum_path.iter().cloned().chain([empty()]).collect()),
    }
}

/// axum refuses a tail beside a variable, so there the tail is spelt out as that variable and more.
fn split_tails(axum_paths: &mut BTreeSet<AxumPath>) {
    let clashes = |axum_paths: &BTreeSet<AxumPath>, axum_path: &AxumPath| {
        let [stem @ .., Part::Tail] = &**axum_path else { return None };
        let sibling = [stem, &[Part::Variable]].concat();
        axum_paths
            .range(sibling.clone()..)
            .next()
            .is_some_and(|next| next.starts_with(&sibling))
            .then_some((axum_path.clone(), sibling))
    };
    while let Some((tail, variable)) =
        axum_paths.iter().find_map(|axum_path| clashes(axum_paths, axum_path))
    {
        axum_paths.remove(&tail);
        axum_paths.extend(
            [empty(), Part::Tail].map(|last| variable.iter().cloned().chain([last]).collect()),
        );
        axum_paths.insert(variable);
    }
}

/// How a route stands to the paths that axum gives to an axum path.
#[derive(PartialEq, PartialOrd)]
enum Reach {
    Never,
    /// Only a path with an escape in a literal, since the route's own axum path takes any other.
    Decoded,
    Plain,
}

fn reach(pattern: &Pattern, axum_path: &[Part]) -> Reach {
    let (segments, mut first_difference) = (pattern.segments(), None);
    for (index, part) in axum_path.iter().enumerate() {
        match (segments.get(index), part) {
            (None, _) => return Reach::Never,
            (Some(Segment::Literal(text)), Part::Tail) if !text.is_empty() => {
                return first_difference.unwrap_or(Reach::Decoded);
            }
            (Some(Segment::Many { .. }), _) | (_, Part::Tail) => {
                return first_difference.unwrap_or(Reach::Plain);
            }
            // A mapping with matrix variables sees only what stands before a `;`.
            (Some(_), Part::Literal(text))
                if !pattern.accepts(index, text) && !text.contains(';') =>
            {
                return Reach::Never;
            }
            (Some(Segment::Literal(_)), Part::Literal(_)) => {}
            (Some(Segment::Literal(_)), Part::Variable) => {
                first_difference = first_difference.or(Some(Reach::Decoded))
            }
            (Some(_), Part::Literal(_)) => {
                first_difference = first_difference.or(Some(Reach::Plain))
            }
            (Some(_), Part::Variable) => {}
        }
    }
    let ends_here =
        segments[axum_path.len()..].iter().all(|segment| matches!(segment, Segment::Many { .. }));
    if ends_here { first_difference.unwrap_or(Reach::Plain) } else { Reach::Never }
}

/// The ways in which clients write an axum path: axum compares bytes.
fn spellings(axum_path: &AxumPath, names: &[String]) -> BTreeSet<String> {
    const MUST: &AsciiSet = &CONTROLS
        .add(b' ')
        .add(b'"')
        .add(b'#')
        .add(b'%')
        .add(b'<')
        .add(b'>')
        .add(b'?')
        .add(b'`')
        .add(b'{')
        .add(b'}');
    const MAY: &AsciiSet =
        &percent_encoding::NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    const ALL: &AsciiSet = &MAY.add(b'~');
    let lower_hex = |text: String| {
        let mut pieces = text.split('%');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(start, |done, piece| {
            format!("{done}%{}{}", piece[..2].to_ascii_lowercase(), &piece[2..])
        })
    };
    let ways: [&dyn Fn(&str) -> String; 7] = [
        &|text| text.replace('{', "{{").replace('}', "}}").replace('%', "%25"),
        &|text| utf8_percent_encode(text, MUST).to_string(),
        &|text| lower_hex(utf8_percent_encode(text, MUST).to_string()),
        &|text| utf8_percent_encode(text, MAY).to_string(),
        &|text| lower_hex(utf8_percent_encode(text, MAY).to_string()),
        &|text| utf8_percent_encode(text, ALL).to_string(),
        &|text| lower_hex(utf8_percent_encode(text, ALL).to_string()),
    ];
    let spell = |way: &dyn Fn(&str) -> String| {
        let mut names = names.iter().cloned().chain((0..).map(|number| format!("_{number}")));
        let parts = axum_path.iter().map(|part| match part {
            Part::Literal(text) => format!("/{}", way(text)),
            Part::Variable => format!("/{{{}}}", names.next().unwrap_or_default()),
            Part::Tail => format!("/{{*{}}}", names.next().unwrap_or_default()),
        });
        parts.collect::<String>()
    };
    ways.into_iter().map(spell).collect()
}

/// axum names at most 25 variables in a route, those of a `nest` included; the rest of a long
/// axum path becomes its tail.
fn shortened(mut axum_path: AxumPath) -> AxumPath {
    if let Some((at, _)) =
        axum_path.iter().enumerate().filter(|(_, part)| **part == Part::Variable).nth(20)
    {
        axum_path.splice(at.., [Part::Tail]);
    }
    axum_path
}

/// Whether axum's `Path` may give the axum path's variables under the pattern's names. Where their
/// values would differ, as in `{id}.json`, a missing name is better than a wrong value.
fn lends_names(pattern: &Pattern) -> bool {
    let last = pattern.segments().len() - 1;
    pattern.segments().iter().enumerate().all(|(index, segment)| match segment {
        Segment::Literal(_) | Segment::Variable => true,
        Segment::Regex { whole, .. } => *whole,
        Segment::Many { named } => *named && index == last,
        Segment::Star => false,
    })
}

/// An axum path, in each of its spellings, and what chooses for the requests that come to it.
pub(super) struct Registered {
    pub(super) spellings: BTreeSet<String>,
    pub(super) dispatcher: Arc<Dispatcher>,
}

pub(super) fn registered(table: &Arc<Table>) -> Vec<Registered> {
    let toggles = table.trailing_slash != TrailingSlash::Significant;
    let patterns = || table.all.routes.iter().map(|route| &route.pattern);
    let with_twin = |axum_path: AxumPath| {
        toggles.then(|| toggled(&axum_path)).flatten().into_iter().chain([axum_path])
    };
    let own_axum_paths = |pattern| axum_paths_of(pattern).into_iter().map(shortened);
    let mut axum_paths: BTreeSet<AxumPath> =
        patterns().flat_map(own_axum_paths).flat_map(with_twin).collect();
    split_tails(&mut axum_paths);
    // A pattern names its own axum paths before it names their twins.
    let mut names: BTreeMap<AxumPath, &[String]> = BTreeMap::new();
    let named = || patterns().filter(|pattern| lends_names(pattern));
    let own = || {
        named()
            .flat_map(|pattern| own_axum_paths(pattern).map(move |axum_path| (axum_path, pattern)))
    };
    let twins = own().filter_map(|(axum_path, pattern)| Some((toggled(&axum_path)?, pattern)));
    for (axum_path, pattern) in own().chain(twins.filter(|_| toggles)) {
        names.entry(axum_path).or_insert(pattern.variables());
    }
    let register = |axum_path: &AxumPath| {
        let (mut routes, mut decoded_routes) = (Vec::new(), Vec::new());
        let other = toggles.then(|| toggled(axum_path)).flatten();
        for route in &table.all.routes {
            let reach = reach(&route.pattern, axum_path);
            routes.extend((reach == Reach::Plain).then(|| route.clone()));
            let by_slash = toggles
                && other
                    .as_ref()
                    .is_none_or(|other| self::reach(&route.pattern, other) > Reach::Never);
            decoded_routes.extend((reach > Reach::Never || by_slash).then(|| route.clone()));
        }
        let candidates = Candidates::new(routes, decoded_routes);
        Registered {
            spellings: spellings(axum_path, names.get(axum_path).copied().unwrap_or_default()),
            dispatcher: Arc::new(Dispatcher::new(table.clone(), candidates)),
        }
    };
    axum_paths.iter().map(register).collect()
}
