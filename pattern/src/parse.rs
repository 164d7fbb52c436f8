use std::fmt::Write;

use regex::Regex;

use crate::{Pattern, Segment, SyntaxError, fail};

const VARIABLE_SCORE: usize = 1;
const STAR_SCORE: usize = 100;

pub(crate) enum Piece<'a> {
    Char(char),
    AnyChar,
    Star,
    Variable { name: &'a str, regex: Option<&'a str> },
    Rest(&'a str),
}

impl Pattern {
    /// Parses a path pattern. A missing leading slash is implied.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let body = text.strip_prefix('/').unwrap_or(text);
        let segments = split(body, '/')?;
        for pieces in &segments {
            refuse_foreign_syntax(pieces)?;
        }
        assemble(format!("/{body}"), &segments)
    }

    /// Parses a host pattern, whose segments are its labels in lower case.
    pub fn parse_host(text: &str) -> Result<Self, SyntaxError> {
        let mut labels = split(text, '.')?;
        for label in &mut labels {
            if label.is_empty() {
                return fail("a host has no empty label");
            }
            for piece in label {
                match piece {
                    Piece::Char(c) if c.is_ascii_alphanumeric() || matches!(c, '-' | '_') => {
                        c.make_ascii_lowercase();
                    }
                    Piece::Char(c) => {
                        return fail(format!(
                            "a host cannot contain `{c}`; write the ASCII name alone, with no scheme, port or path"
                        ));
                    }
                    Piece::Rest(_) => return fail("a host variable is one label; write `{name}`"),
                    _ => {}
                }
            }
        }
        assemble(text.to_owned(), &labels)
    }
}

pub(crate) fn split(text: &str, separator: char) -> Result<Vec<Vec<Piece<'_>>>, SyntaxError> {
    let mut segments = Vec::new();
    let mut pieces = Vec::new();
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        match c {
            '{' => {
                let (inside, after) = braced(chars.as_str())?;
                pieces.push(variable(inside)?);
                chars = after.chars();
            }
            '}' => return fail("`}` has no `{` before it"),
            '?' => pieces.push(Piece::AnyChar),
            '*' => pieces.push(Piece::Star),
            _ if c == separator => segments.push(std::mem::take(&mut pieces)),
            _ => pieces.push(Piece::Char(c)),
        }
    }
    segments.push(pieces);
    Ok(segments)
}

/// Splits at the brace that closes an open one. A regex may nest and escape braces.
fn braced(text: &str) -> Result<(&str, &str), SyntaxError> {
    let mut depth = 0_usize;
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            '{' => depth += 1,
            '}' if depth == 0 => return Ok((&text[..at], &text[at + 1..])),
            '}' => depth -= 1,
            '/' if text[..at].contains(':') => {
                return fail(
                    "a variable's regex sees one segment and cannot contain `/`; `{*name}` takes several",
                );
            }
            '/' => break,
            _ => {}
        }
    }
    fail("`{` is never closed; add `}`")
}

fn variable(inside: &str) -> Result<Piece<'_>, SyntaxError> {
    let (name, regex) = match inside.split_once(':') {
        Some((name, regex)) => (name, Some(regex)),
        None => (inside, None),
    };
    let (name, piece) = match (name.strip_prefix('*'), regex) {
        (Some(_), Some(_)) => return fail("`{*name}` takes no regex"),
        (Some(name), None) => (name, Piece::Rest(name)),
        (None, Some("")) => return fail(format!("the regex of `{name}` is empty; drop the `:`")),
        (None, regex) => (name, Piece::Variable { name, regex }),
    };
    let well_formed = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'));
    if !well_formed {
        return fail(format!(
            "`{{{inside}}}` needs a name of letters, digits, `_` and `-` that starts with a letter"
        ));
    }
    Ok(piece)
}

/// Spellings from other frameworks would parse, and then silently never match.
fn refuse_foreign_syntax(pieces: &[Piece<'_>]) -> Result<(), SyntaxError> {
    if let [Piece::Char(':'), Piece::Char(c), ..] = pieces
        && c.is_alphabetic()
    {
        return fail("a variable is written `{name}`, not `:name`");
    }
    let after_question_mark = pieces.iter().skip_while(|piece| !matches!(piece, Piece::AnyChar));
    if after_question_mark.into_iter().any(|piece| matches!(piece, Piece::Char('='))) {
        return fail("a path has no query; use #[request_param] or `params = \"name=value\"`");
    }
    let escape = |three: &[Piece<'_>]| {
        matches!(three, [Piece::Char('%'), Piece::Char(a), Piece::Char(b)]
            if a.is_ascii_hexdigit() && b.is_ascii_hexdigit())
    };
    if pieces.windows(3).any(escape) {
        return fail("patterns match the decoded path; write the character, not its `%` escape");
    }
    Ok(())
}

fn assemble(text: String, segments: &[Vec<Piece<'_>>]) -> Result<Pattern, SyntaxError> {
    let mut pattern = Pattern {
        text,
        segments: Vec::new(),
        variables: Vec::new(),
        outline: String::new(),
        score: 0,
        length: 0,
        constrained: 0,
    };
    for (index, pieces) in segments.iter().enumerate() {
        let segment = segment(pieces)?;
        if matches!(segment, Segment::Many { named: true }) {
            let again = pattern.segments.iter().any(|s| matches!(s, Segment::Many { named: true }));
            if again || (index != 0 && index + 1 != segments.len()) {
                return fail("`{*name}` stands once, first or last; `**` may stand anywhere");
            }
        }
        pattern.measure(pieces, &segment)?;
        pattern.segments.push(segment);
    }
    Ok(pattern)
}

impl Pattern {
    fn measure(&mut self, pieces: &[Piece<'_>], segment: &Segment) -> Result<(), SyntaxError> {
        self.length += 1;
        self.outline.push('/');
        if let Segment::Many { .. } = segment {
            self.outline.push_str("**");
            return match pieces {
                [Piece::Rest(name)] => self.declare(name),
                _ => Ok(()),
            };
        }
        for (index, piece) in pieces.iter().enumerate() {
            self.length += 1;
            match *piece {
                Piece::Char(c) => self.outline.push(c),
                Piece::AnyChar => self.outline.push('?'),
                Piece::Star => {
                    self.outline.push('*');
                    if !matches!(pieces[..index], [.., Piece::Char('.')]) {
                        self.score += STAR_SCORE;
                    }
                }
                Piece::Variable { name, regex } => {
                    self.declare(name)?;
                    self.score += VARIABLE_SCORE;
                    self.constrained += usize::from(regex.is_some());
                    let regex = regex.unwrap_or_default();
                    if pieces.len() > 1 {
                        self.length += regex.chars().count();
                    }
                    let _ = write!(self.outline, "{{{regex}}}");
                }
                Piece::Rest(_) => {}
            }
        }
        Ok(())
    }

    fn declare(&mut self, name: &str) -> Result<(), SyntaxError> {
        if self.variables.iter().any(|known| known == name) {
            return fail(format!("the variable `{name}` appears twice; rename one"));
        }
        self.variables.push(name.to_owned());
        Ok(())
    }
}

fn segment(pieces: &[Piece<'_>]) -> Result<Segment, SyntaxError> {
    let chars = pieces.iter().map(|piece| if let Piece::Char(c) = piece { Some(c) } else { None });
    if let Some(literal) = chars.collect::<Option<String>>() {
        return Ok(Segment::Literal(literal));
    }
    match pieces {
        [Piece::Star] => Ok(Segment::Star),
        [Piece::Star, Piece::Star] => Ok(Segment::Many { named: false }),
        [Piece::Rest(_)] => Ok(Segment::Many { named: true }),
        [Piece::Variable { regex: None, .. }] => Ok(Segment::Variable),
        _ if pieces.windows(2).any(|two| matches!(two, [Piece::Star, Piece::Star])) => {
            fail("`**` must be a whole segment; inside one, write `*`")
        }
        _ => mixed(pieces),
    }
}

fn mixed(pieces: &[Piece<'_>]) -> Result<Segment, SyntaxError> {
    const GROUP: &str = "__variable";
    let mut source = String::from("^");
    for (index, piece) in pieces.iter().enumerate() {
        let part = match *piece {
            Piece::Char(c) => regex::escape(c.encode_utf8(&mut [0; 4])),
            Piece::AnyChar => "(?s:.)".to_owned(),
            Piece::Star => "(?s:.*)".to_owned(),
            Piece::Variable { regex: None, .. } => format!("(?P<{GROUP}{index}>(?s:.*))"),
            Piece::Variable { name, regex: Some(regex) } => {
                let regex = ascii_digits(regex);
                // Alone first: `a)|(b` is valid only inside the group, which it would escape.
                compile(&regex).map_err(|SyntaxError(cause)| {
                    SyntaxError(format!("the regex of `{name}` is invalid: {cause}"))
                })?;
                // Were `.` to stop at a line feed, `%0A` would take a path past a guard.
                format!("(?P<{GROUP}{index}>(?s:{regex}))")
            }
            Piece::Rest(name) => return fail(format!("`{{*{name}}}` must be a whole segment")),
        };
        source.push_str(&part);
    }
    source.push('$');
    let regex = compile(&source)?;
    let groups = regex.capture_names().enumerate();
    let groups = groups.filter(|(_, name)| name.is_some_and(|name| name.starts_with(GROUP)));
    let groups: Vec<usize> = groups.map(|(group, _)| group).collect();
    if groups.len() != pieces.iter().filter(|piece| matches!(piece, Piece::Variable { .. })).count()
    {
        return fail("a variable's regex must capture its text once; drop `{0}` and named groups");
    }
    Ok(Segment::Regex { regex, groups, whole: matches!(pieces, [Piece::Variable { .. }]) })
}

/// A regex that must match a whole text, with `\d` for ASCII digits as in a pattern.
pub fn whole_regex(source: &str) -> Result<Regex, SyntaxError> {
    let source = ascii_digits(source);
    compile(&source).and_then(|_| compile(&format!("^(?:{source})$")))
}

fn compile(source: &str) -> Result<Regex, SyntaxError> {
    Regex::new(source).map_err(|error| {
        let text = error.to_string();
        let cause = text.lines().last().unwrap_or_default();
        SyntaxError(cause.trim_start_matches("error: ").to_owned())
    })
}

/// `\d` would match every script's digits, which no integer type parses.
fn ascii_digits(regex: &str) -> String {
    let mut out = String::with_capacity(regex.len());
    let mut chars = regex.chars();
    while let Some(c) = chars.next() {
        match (c, if c == '\\' { chars.next() } else { None }) {
            (_, Some('d')) => out.push_str("[0-9]"),
            (_, Some('D')) => out.push_str("[^0-9]"),
            (c, escaped) => out.extend(std::iter::once(c).chain(escaped)),
        }
    }
    out
}
