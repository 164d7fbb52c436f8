//! Each gives the reply back, so that they chain.

use std::{collections::BTreeSet, fmt};

use axum::http::{StatusCode, header::LOCATION};

use super::Reply;

impl Reply {
    /// Asserts the status: a number, or a `StatusCode`.
    #[track_caller]
    pub fn assert_status(&self, status: impl TryInto<StatusCode> + fmt::Display + Copy) -> &Self {
        let holds = status.try_into().is_ok_and(|status| status == self.status());
        self.assert(holds, format_args!("the status {status}"))
    }

    /// Asserts that the first header of this name has this value.
    #[track_caller]
    pub fn assert_header(&self, name: impl AsRef<str>, value: impl AsRef<str>) -> &Self {
        let (name, value) = (name.as_ref(), value.as_ref());
        self.assert(self.header(name) == Some(value), format_args!("the header `{name}: {value}`"))
    }

    /// Asserts a 3xx whose `Location` is this link or text.
    #[track_caller]
    pub fn assert_redirect(&self, target: impl AsRef<str>) -> &Self {
        let target = target.as_ref();
        let holds = self.status().is_redirection() && self.header(LOCATION) == Some(target);
        self.assert(holds, format_args!("a redirect to {target}"))
    }

    /// Asserts that the body has this text in it.
    #[track_caller]
    pub fn assert_contains(&self, text: impl AsRef<str>) -> &Self {
        let text = text.as_ref();
        self.assert(self.text().contains(text), format_args!("{text:?} in the body"))
    }

    /// Asserts that this view was rendered. Either name may have `.html`.
    #[track_caller]
    pub fn assert_view(&self, name: &str) -> &Self {
        let stem = |name: &'_ str| name.strip_suffix(".html").unwrap_or(name).to_owned();
        self.assert(self.view().map(stem) == Some(stem(name)), format_args!("the view `{name}`"))
    }

    /// Asserts that these names, and no others, have [faults](Self::faults).
    #[track_caller]
    pub fn assert_faults<'a>(&self, names: impl IntoIterator<Item = &'a str>) -> &Self {
        let names: BTreeSet<&str> = names.into_iter().collect();
        let found: BTreeSet<&str> = self.faults().iter().map(|fault| &*fault.name).collect();
        self.assert(found == names, format_args!("faults in {names:?}"))
    }

    #[track_caller]
    fn assert(&self, holds: bool, expected: fmt::Arguments<'_>) -> &Self {
        if holds { self } else { self.fail(format_args!("expected {expected}")) }
    }

    #[track_caller]
    pub(super) fn fail(&self, what: fmt::Arguments<'_>) -> ! {
        panic!("{what}\n{self:?}")
    }
}
