//! The grammar of parameter names: `a.b`, `a[b]`, `a['b']`, `rows[0].x`, `ids[]`.

use crate::exchange::Marks;

/// One value, with the part of its name that is still to be followed.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub(crate) rest: &'a str,
    pub(crate) form: Form,
    pub(crate) value: &'a str,
    pub(crate) marks: Marks,
}

/// How [`Entry::rest`] starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// With a dot or a bracket, unless it is empty.
    Nested,
    /// With a top-level name.
    Whole,
    /// It is one name, whatever it holds: that of a header, a cookie or a path variable.
    Atom,
}

impl<'a> Entry<'a> {
    pub(crate) fn plain(value: &'a str, marks: Marks) -> Self {
        Self { rest: "", form: Form::Nested, value, marks }
    }

    /// Whether the name ends here.
    pub(crate) fn is_plain(&self) -> bool {
        self.form == Form::Nested && matches!(self.rest, "" | "[]")
    }

    /// Whether the name ends here, or goes on with an index.
    pub(crate) fn is_listed(&self) -> bool {
        self.is_plain()
            || self.form == Form::Nested
                && self.descend().is_some_and(|(name, _)| name.parse::<u64>().is_ok())
    }

    /// Whether the value is nothing but space.
    pub(crate) fn is_space(&self) -> bool {
        self.value.trim_start().is_empty()
    }

    /// Tells this value from an equal one elsewhere in the request.
    pub(crate) fn address(&self) -> usize {
        self.value.as_ptr().addr()
    }

    /// The entry as seen from under `name`, which may itself hold dots and brackets.
    #[inline]
    pub(crate) fn under(self, name: &str) -> Option<Self> {
        let rest = self.rest.strip_prefix(name)?;
        let nested = self.form != Form::Atom && rest.starts_with(['.', '[']);
        (rest.is_empty() || nested).then_some(Self { rest, form: Form::Nested, ..self })
    }

    /// The next level's name, and the entry as seen from under it.
    pub(crate) fn descend(self) -> Option<(&'a str, Self)> {
        let (name, rest) = match (self.form, self.rest.split_at_checked(1)) {
            (Form::Atom, _) => (self.rest, ""),
            (Form::Whole, Some(("[", inside))) | (Form::Nested, Some(("[", inside))) => {
                bracketed(inside).unwrap_or((self.rest, ""))
            }
            (Form::Nested, Some((".", after))) => dotted(after),
            (Form::Nested, None) if self.rest.is_empty() => return None,
            _ => dotted(self.rest),
        };
        Some((name, Self { rest, form: Form::Nested, ..self }))
    }

    /// All the levels that are left, as one name, for an entry that has several: `a.b` for `[a].b`.
    pub(super) fn whole_name(self) -> String {
        let (first, rest) = match self.descend() {
            Some((first, Self { rest, .. })) if rest.starts_with(['.', '[']) => (first, rest),
            // Without its brackets, `[a]b` would pass for the name `ab`.
            _ => ("", self.rest),
        };
        [first, rest.strip_suffix("[]").unwrap_or(rest)].concat()
    }
}

/// A form's value replaces the query's, however each of them spells the name.
pub(super) fn prevailing<'a, 'e: 'a>(
    entries: impl Iterator<Item = &'a Entry<'e>> + Clone,
) -> impl Iterator<Item = &'a Entry<'e>> + Clone {
    let has_form = entries.clone().any(|entry| entry.marks.from_form);
    entries.filter(move |entry| !(has_form && entry.marks.from_query))
}

fn dotted(text: &str) -> (&str, &str) {
    text.split_at(text.find(['.', '[']).unwrap_or(text.len()))
}

fn bracketed(inside: &str) -> Option<(&str, &str)> {
    let quoted = [("'", "']"), ("\"", "\"]")]
        .into_iter()
        .find_map(|(open, close)| inside.strip_prefix(open)?.split_once(close));
    quoted.or_else(|| inside.split_once(']'))
}
