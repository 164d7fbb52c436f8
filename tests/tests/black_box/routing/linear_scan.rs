//! The rules of routing written the slow and obvious way, sharing no code with the library.

use std::cmp::Reverse;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Text(&'static str),
    /// `{v}`
    Variable,
    /// `{v:\d+}`
    Digits,
    /// `{v}.json`
    Stem,
    /// `*.json`
    Glob,
    /// `?`
    Letter,
    /// `*`
    Star,
    /// `**`
    Many,
    /// `{*v}`
    Rest,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub parts: Vec<Part>,
    pub methods: &'static [&'static str],
    pub params: &'static [&'static str],
    pub headers: &'static [&'static str],
    pub consumes: &'static [&'static str],
    pub produces: &'static [&'static str],
    pub hosts: &'static [&'static str],
}

#[derive(Clone, Debug)]
pub struct Asked {
    pub method: &'static str,
    pub segments: Vec<&'static str>,
    pub params: Vec<(&'static str, &'static str)>,
    pub headers: Vec<(&'static str, &'static str)>,
    pub content_type: Option<&'static str>,
    /// Ranges, with qualities in tenths.
    pub accept: Vec<(&'static str, u8)>,
    pub host: &'static str,
}

/// The variables as ` v0=value`, each named for its place; wildcards take as little as they can.
fn variables(parts: &[Part], place: usize, path: &[&str]) -> Option<String> {
    let Some(&part) = parts.get(place) else { return path.is_empty().then(String::new) };
    let named = |value: &str| format!(" v{place}={value}");
    if matches!(part, Part::Many | Part::Rest) {
        return (0..=path.len()).find_map(|taken| {
            let value: String = path[..taken].iter().flat_map(|segment| ["/", segment]).collect();
            let own = if part == Part::Rest { named(&value) } else { String::new() };
            Some(own + &variables(parts, place + 1, &path[taken..])?)
        });
    }
    let (&text, rest) = path.split_first()?;
    let own = match part {
        Part::Text(literal) if literal == text => String::new(),
        Part::Variable if !text.is_empty() => named(text),
        Part::Digits if text.parse::<u32>().is_ok() => named(text),
        Part::Stem => named(text.strip_suffix(".json")?),
        Part::Glob if text.ends_with(".json") => String::new(),
        Part::Letter if text.chars().count() == 1 => String::new(),
        Part::Star if !text.is_empty() || place + 1 == parts.len() => String::new(),
        _ => return None,
    };
    Some(own + &variables(parts, place + 1, rest)?)
}

fn all_hold(conditions: &[&str], pairs: &[(&str, &str)]) -> bool {
    let value = |name| pairs.iter().find(|(own, _)| *own == name).map(|(_, value)| *value);
    conditions.iter().all(|&condition| {
        match (condition.split_once("!="), condition.split_once('='), condition.strip_prefix('!')) {
            (Some((name, other)), ..) => value(name) != Some(other),
            (_, Some((name, wanted)), _) => value(name) == Some(wanted),
            (.., Some(name)) => value(name).is_none(),
            _ => value(condition).is_some(),
        }
    })
}

fn weight(conditions: &[&str]) -> Reverse<(usize, usize)> {
    let with_value = conditions.iter().filter(|text| text.contains('=') && !text.contains('!'));
    Reverse((conditions.len(), with_value.count()))
}

fn covers(range: &str, media: &str) -> bool {
    range == media
        || range == "*/*"
        || range.strip_suffix('*').is_some_and(|kind| media.starts_with(kind))
}

fn stars(range: &str) -> usize {
    range.matches('*').count()
}

impl Rule {
    pub fn pattern(&self) -> String {
        let written = self.parts.iter().enumerate().map(|(place, part)| match part {
            Part::Text(text) => format!("/{text}"),
            Part::Variable => format!("/{{v{place}}}"),
            Part::Digits => format!(r"/{{v{place}:\d+}}"),
            Part::Stem => format!("/{{v{place}}}.json"),
            Part::Glob => "/*.json".into(),
            Part::Letter => "/?".into(),
            Part::Star => "/*".into(),
            Part::Many => "/**".into(),
            Part::Rest => format!("/{{*v{place}}}"),
        });
        written.collect()
    }

    pub fn is_identical_to(&self, other: &Self) -> bool {
        let key = |rule: &Self| {
            let parts =
                rule.parts.iter().map(|&part| if part == Part::Rest { Part::Many } else { part });
            let conditions = [rule.params, rule.headers, rule.consumes, rule.produces, rule.hosts];
            (parts.collect::<Vec<_>>(), conditions)
        };
        let shared = self.methods.iter().any(|method| other.methods.contains(method));
        (shared || self.methods == other.methods) && key(self) == key(other)
    }

    fn specificity(&self) -> impl Ord + use<> {
        let (mut score, mut length) = (0, 0);
        for part in &self.parts {
            let (own_score, own_length) = match part {
                Part::Text(text) => (0, text.chars().count()),
                Part::Variable | Part::Digits => (1, 1),
                Part::Stem => (1, 6),
                Part::Glob => (100, 6),
                Part::Letter => (0, 1),
                Part::Star => (100, 1),
                Part::Many | Part::Rest => (0, 0),
            };
            (score, length) = (score + own_score, length + 1 + own_length);
        }
        let open = self.parts.iter().any(|part| matches!(part, Part::Many | Part::Rest));
        let regexes = self.parts.iter().filter(|part| **part == Part::Digits).count();
        (open, Reverse(if open { length } else { 0 }), score, Reverse(length), Reverse(regexes))
    }

    fn locate(&self, asked: &Asked, path: &[&str]) -> Option<String> {
        let on_host = self.hosts.iter().all(|host| match host.strip_prefix('*') {
            Some(domain) => asked.host.ends_with(domain),
            None => *host == asked.host,
        });
        variables(&self.parts, 0, path).filter(|_| on_host)
    }

    fn takes(&self, method: &str) -> bool {
        self.methods.contains(&method)
            || method == "HEAD" && self.methods.contains(&"GET")
            || method != "OPTIONS" && self.methods.is_empty()
    }

    fn consumes(&self, asked: &Asked) -> Option<usize> {
        let sent = asked.content_type.unwrap_or("application/octet-stream");
        let fitting = self.consumes.iter().filter(|range| covers(range, sent));
        fitting.map(|range| stars(range)).min().or(self.consumes.is_empty().then_some(3))
    }

    fn produces(&self, asked: &Asked) -> Option<(usize, &'static str)> {
        let mut accept =
            if asked.accept.is_empty() { vec![("*/*", 10)] } else { asked.accept.clone() };
        accept.sort_by_key(|&(range, quality)| (Reverse(quality), stars(range)));
        if self.produces.is_empty() {
            let anything =
                accept.iter().position(|&(range, quality)| range == "*/*" && quality > 0);
            return Some((anything.unwrap_or(usize::MAX), ""));
        }
        let offer = |&media: &&'static str| {
            let holding = (0..accept.len()).filter(|&place| covers(accept[place].0, media));
            let place = holding.min_by_key(|&place| stars(accept[place].0))?;
            (accept[place].1 > 0).then_some((place, media))
        };
        self.produces.iter().filter_map(offer).min()
    }

    fn rank(&self, asked: &Asked) -> impl Ord + use<> {
        (
            self.parts.iter().any(|part| !matches!(part, Part::Text(_))),
            asked.method == "HEAD" && !self.methods.contains(&"HEAD"),
            self.specificity(),
            self.hosts.first().map_or(2, |host| stars(host)),
            (weight(self.params), weight(self.headers)),
            (self.consumes(asked), self.produces(asked)),
            self.methods.is_empty(),
        )
    }
}

/// The number and variables of the rule that wins, or else the status.
pub fn scan(rules: &[Rule], asked: &Asked, ignore_slash: bool) -> String {
    let mut path = asked.segments.clone();
    if ignore_slash && rules.iter().all(|rule| rule.locate(asked, &path).is_none()) {
        match *path {
            [""] | [.., "", ""] => {}
            [.., ""] => path.truncate(path.len() - 1),
            _ => path.push(""),
        }
    }
    type Test<'a> = &'a dyn Fn(&Rule) -> bool;
    let tests: [(Test<'_>, &str); 6] = [
        (&|rule| rule.locate(asked, &path).is_some(), "404"),
        (&|rule| rule.takes(asked.method), if asked.method == "OPTIONS" { "200" } else { "405" }),
        (&|rule| rule.consumes(asked).is_some(), "415"),
        (&|rule| rule.produces(asked).is_some(), "406"),
        (&|rule| all_hold(rule.params, &asked.params), "400"),
        (&|rule| all_hold(rule.headers, &asked.headers), "404"),
    ];
    let mut left: Vec<_> = rules.iter().enumerate().collect();
    for (test, status) in tests {
        left.retain(|(_, rule)| test(rule));
        if left.is_empty() {
            return status.to_owned();
        }
    }
    let (number, best) = left.into_iter().min_by_key(|(_, rule)| rule.rank(asked)).unwrap();
    format!("{number}{}", best.locate(asked, &path).unwrap())
}
