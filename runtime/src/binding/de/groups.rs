//! Sorting entries by the field or key that they are for.

use std::{borrow::Cow, ops::Range};

use super::{Entry, Error, Form, Node};

pub(super) type Groups<'a> = Vec<(Cow<'a, str>, Range<usize>)>;

/// Brings the entries of each name together, and keeps the names in the order first sent.
pub(super) fn group<'a>(named: Vec<(Cow<'a, str>, Entry<'a>)>) -> (Vec<Entry<'a>>, Groups<'a>) {
    let mut order: Vec<usize> = (0..named.len()).collect();
    order.sort_by_key(|&at| &named[at].0);
    let mut runs = Vec::with_capacity(named.len());
    runs.extend(order.chunk_by(|&a, &b| named[a].0 == named[b].0));
    runs.sort_unstable_by_key(|run| run[0]);
    let mut entries = Vec::with_capacity(named.len());
    let groups = runs.into_iter().map(|run| {
        let start = entries.len();
        entries.extend(run.iter().map(|&at| named[at].1));
        (named[run[0]].0.clone(), start..entries.len())
    });
    let groups = groups.collect();
    (entries, groups)
}

impl<'a> Node<'a> {
    pub(super) fn check_keys(&self) -> Result<(), Error> {
        match self.has_plain_value() {
            true => Err(Error::new("object", "needs a key for each value, as in `[key]=value`")),
            false => Ok(()),
        }
    }

    /// The field that an entry is for, or its own name if it is for none.
    pub(super) fn field(
        &self,
        entry: Entry<'a>,
        names: &'static [&'static str],
    ) -> Option<(&'a str, Entry<'a>)> {
        let (name, inner) = entry.descend().filter(|_| !entry.is_plain())?;
        let found = names.iter().find_map(|field| match entry.form {
            Form::Atom if self.context.headers => {
                same_header(field, name).then_some((*field, inner))
            }
            // A field may be renamed to `page.size` or `filter[name]`.
            Form::Whole if field.contains(['.', '[']) => Some((*field, entry.under(field)?)),
            _ => None,
        });
        // A proxy that strips `x-user` passes `x_user` on, so that must not fill the same field.
        let is_header = entry.form == Form::Atom && self.context.headers;
        found.or((!is_header).then_some((name, inner)))
    }
}

fn same_header(field: &str, header: &str) -> bool {
    let fold = |byte: u8| if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() };
    field.bytes().map(fold).eq(header.bytes())
}
