use std::ops::Range;

use smallvec::SmallVec;

use crate::{Pattern, Segment};

/// What one variable took from a path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Capture<'p> {
    /// Text from the segment with this index.
    Text(usize, &'p str),
    /// These whole segments.
    Segments(Range<usize>),
}

/// For each segment of the pattern, the index of the first path segment that it took.
type Starts = SmallVec<[usize; 8]>;

impl Pattern {
    /// Whether the pattern matches these decoded segments. The path `/` is one empty segment.
    pub fn matches<S: AsRef<str>>(&self, path: &[S]) -> bool {
        self.align(path.len(), |_, at| path[at].as_ref()).is_some()
    }

    /// Matches, and reports each variable's capture in order.
    pub fn capture<'p, S: AsRef<str>>(
        &self,
        path: &'p [S],
        mut found: impl FnMut(Capture<'p>),
    ) -> bool {
        let Some(starts) = self.align(path.len(), |_, at| path[at].as_ref()) else { return false };
        for (index, (segment, &at)) in self.segments.iter().zip(&starts).enumerate() {
            match segment {
                Segment::Variable => found(Capture::Text(at, path[at].as_ref())),
                Segment::Regex { regex, groups, .. } if !groups.is_empty() => {
                    let captures = regex.captures(path[at].as_ref());
                    for &group in groups {
                        let text = captures.as_ref().and_then(|captures| captures.get(group));
                        found(Capture::Text(at, text.map_or("", |text| text.as_str())));
                    }
                }
                Segment::Many { named: true } => {
                    let end = starts.get(index + 1).copied().unwrap_or(path.len());
                    found(Capture::Segments(at..end));
                }
                _ => {}
            }
        }
        true
    }

    /// Matches a path that variables read as `cut` and all else as `whole`, which is as long.
    /// Gives, for each of its segments, the last variable that takes from it.
    pub fn owners<S: AsRef<str>>(&self, whole: &[S], cut: &[S]) -> Option<Vec<Option<&str>>> {
        let starts = self.align(whole.len(), |segment, at| match segment.variable_count() {
            0 => whole[at].as_ref(),
            _ => cut[at].as_ref(),
        })?;
        let (mut owners, mut names) = (vec![None; whole.len()], self.variables.iter());
        for (index, segment) in self.segments.iter().enumerate() {
            let end = starts.get(index + 1).copied().unwrap_or(whole.len());
            let last = names.by_ref().take(segment.variable_count()).last();
            owners[starts[index]..end].fill(last.map(String::as_str));
        }
        Some(owners)
    }

    /// Only the latest `**` is ever widened, which bounds the work by pattern size times path
    /// size and gives earlier ones their shortest match.
    #[inline]
    fn align<'p>(
        &self,
        length: usize,
        text: impl Fn(&Segment, usize) -> &'p str,
    ) -> Option<Starts> {
        let mut starts = Starts::new();
        let mut widen = None;
        let mut at = 0;
        loop {
            let index = starts.len();
            match (self.segments.get(index), at < length) {
                (None, false) => return Some(starts),
                (Some(Segment::Many { .. }), _) => {
                    starts.push(at);
                    widen = Some((index + 1, at));
                }
                (Some(segment), true) if self.accepts(index, text(segment, at)) => {
                    starts.push(at);
                    at += 1;
                }
                _ => {
                    let (after, taken) = widen.filter(|&(_, taken)| taken < length)?;
                    starts.truncate(after);
                    at = taken + 1;
                    widen = Some((after, at));
                }
            }
        }
    }

    /// Whether the segment at `index` takes this decoded text.
    pub fn accepts(&self, index: usize, text: &str) -> bool {
        match &self.segments[index] {
            Segment::Literal(literal) => literal == text,
            Segment::Variable => !text.is_empty(),
            Segment::Star => !text.is_empty() || index + 1 == self.segments.len(),
            Segment::Regex { regex, .. } => !text.is_empty() && regex.is_match(text),
            Segment::Many { .. } => true,
        }
    }

    /// Whether it matches the one path that the other, a literal pattern, stands for.
    pub fn must_overlap(&self, literal: &Pattern) -> bool {
        literal.is_literal() && self.may_overlap(literal)
    }

    /// False only when no path can match both. Two regexes are assumed to overlap.
    pub fn may_overlap(&self, other: &Pattern) -> bool {
        let (ours, theirs) = (&self.segments, &other.segments);
        let width = theirs.len() + 1;
        let mut seen = vec![false; (ours.len() + 1) * width];
        let mut pending = vec![(0, 0)];
        while let Some((i, j)) = pending.pop() {
            if std::mem::replace(&mut seen[i * width + j], true) {
                continue;
            }
            let compatible = match (ours.get(i), theirs.get(j)) {
                (None, None) => return true,
                (Some(Segment::Many { .. }), _) | (_, Some(Segment::Many { .. })) => {
                    pending.extend((i < ours.len()).then_some((i + 1, j)));
                    pending.extend((j < theirs.len()).then_some((i, j + 1)));
                    false
                }
                (None, _) | (_, None) => false,
                (Some(Segment::Literal(text)), _) => other.accepts(j, text),
                (_, Some(Segment::Literal(text))) => self.accepts(i, text),
                _ => true,
            };
            pending.extend(compatible.then_some((i + 1, j + 1)));
        }
        false
    }
}
