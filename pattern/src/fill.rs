//! The inverse of matching: from the values of the variables to a path.

use crate::{
    Capture, Pattern, Segment,
    parse::{Piece, split},
};

/// One decoded segment of a filled path.
#[derive(Clone, Debug)]
pub struct Filled<'a> {
    /// Its text.
    pub text: String,
    /// The last variable that has a part in it.
    pub variable: Option<&'a str>,
}

impl AsRef<str> for Filled<'_> {
    fn as_ref(&self) -> &str {
        &self.text
    }
}

/// A variable whose value no path can bring back.
#[derive(Clone, Copy, Debug)]
pub struct Unfit<'a> {
    /// Its name.
    pub variable: &'a str,
    /// What is wrong, as the rest of a sentence about it.
    pub cause: &'static str,
}

impl Pattern {
    /// Whether the values of its variables make a path, with every wildcard left empty.
    pub fn is_fillable(&self) -> bool {
        let mut inner = self.segments.iter().rev().skip(1);
        !inner.any(|segment| matches!(segment, Segment::Star))
            && !self.pieces().iter().flatten().any(|piece| matches!(piece, Piece::AnyChar))
    }

    /// The path from which matching takes exactly these values, and which no client would change.
    pub fn fill<'v>(&self, value: impl Fn(&str) -> &'v str) -> Result<Vec<Filled<'_>>, Unfit<'_>> {
        let mut path = Vec::new();
        for (index, pieces) in self.pieces().iter().enumerate() {
            match (&self.segments[index], &**pieces) {
                (_, &[Piece::Rest(variable)]) => {
                    let mut texts = value(variable).split('/');
                    if texts.next() != Some("") {
                        return Err(Unfit { variable, cause: "must be empty or start with `/`" });
                    }
                    let variable = Some(variable);
                    path.extend(texts.map(|text| Filled { text: text.to_owned(), variable }));
                }
                (Segment::Many { .. }, _) => {}
                _ => path.push(self.fill_segment(index, pieces, &value)?),
            }
        }
        if path.is_empty() {
            path.push(Filled { text: String::new(), variable: None });
        }
        refuse_moving_segments(&path)?;
        self.refuse_other_readings(&path, &value)?;
        Ok(path)
    }

    fn pieces(&self) -> Vec<Vec<Piece<'_>>> {
        split(self.text.strip_prefix('/').unwrap_or(&self.text), '/').unwrap_or_default()
    }

    fn fill_segment<'a, 'v>(
        &self,
        index: usize,
        pieces: &[Piece<'a>],
        value: &impl Fn(&str) -> &'v str,
    ) -> Result<Filled<'a>, Unfit<'a>> {
        let mut filled = Filled { text: String::new(), variable: None };
        for piece in pieces {
            match *piece {
                Piece::Char(c) => filled.text.push(c),
                Piece::Variable { name, .. } => {
                    filled.text.push_str(value(name));
                    filled.variable = Some(name);
                }
                _ => {}
            }
        }
        match filled.variable {
            Some(variable) if filled.text.is_empty() => Err(Unfit { variable, cause: "is empty" }),
            Some(last) if !self.accepts(index, &filled.text) => {
                let refused = pieces.iter().find_map(|piece| match *piece {
                    Piece::Variable { name, regex: Some(regex) } => {
                        let alone = crate::whole_regex(&format!("(?s:{regex})")).ok()?;
                        (!alone.is_match(value(name))).then_some(name)
                    }
                    _ => None,
                });
                Err(Unfit { variable: refused.unwrap_or(last), cause: "does not match its regex" })
            }
            _ => Ok(filled),
        }
    }

    /// In `{name}.{extension}`, a dot in the extension would end up in the name.
    fn refuse_other_readings<'v>(
        &self,
        path: &[Filled<'_>],
        value: &impl Fn(&str) -> &'v str,
    ) -> Result<(), Unfit<'_>> {
        let mut read = Vec::new();
        self.capture(path, |capture| {
            read.push(match capture {
                Capture::Text(_, text) => text.to_owned(),
                Capture::Segments(range) => {
                    path[range].iter().flat_map(|segment| ["/", &segment.text]).collect()
                }
            });
        });
        let mut names = self.variables.iter().enumerate();
        match names.rfind(|(at, name)| read.get(*at).is_none_or(|read| read != value(name))) {
            Some((_, variable)) => {
                Err(Unfit { variable, cause: "would be read from the path as another value" })
            }
            None => Ok(()),
        }
    }
}

/// Clients resolve dot segments, even encoded ones, and proxies drop empty ones.
fn refuse_moving_segments<'a>(path: &[Filled<'a>]) -> Result<(), Unfit<'a>> {
    for (at, Filled { text, variable }) in path.iter().enumerate() {
        let Some(variable) = *variable else { continue };
        let cause = match &**text {
            "." | ".." => "would make a segment `.` or `..`",
            "" if at + 1 < path.len() => "would make an empty segment",
            _ => continue,
        };
        return Err(Unfit { variable, cause });
    }
    Ok(())
}
