//! What the macros say of a handler for `link_to!`, and the checks that the compiler runs on it.

use std::marker::PhantomData;

use crate::{binding::Named, error::Source};

type Texts = &'static [&'static str];

/// A handler's route. `N` has a field for each name, whose type gives the parameter's.
pub struct LinkTarget<N> {
    pub route: &'static LinkRoute,
    pub names: PhantomData<fn() -> N>,
}

impl LinkTarget<()> {
    /// What a method that is no handler resolves to.
    pub const NONE: Self = Self {
        route: &LinkRoute { handler: "", paths: &[], params: &[], names: &[] },
        names: PhantomData,
    };
}

pub struct LinkRoute {
    pub handler: &'static str,
    /// Each with its variables.
    pub paths: &'static [(&'static str, Texts)],
    pub params: Texts,
    pub names: &'static [LinkName],
}

/// A path variable, matrix variable or query parameter.
#[derive(Clone, Copy)]
pub struct LinkName {
    pub(super) named: Named,
    #[cfg_attr(not(any(feature = "jiff", feature = "chrono")), allow(dead_code))]
    pub(super) format: &'static str,
    /// Whether it is text for the user's parser, which is never given an empty one.
    pub(super) is_parsed: bool,
    is_required: bool,
}

impl LinkName {
    pub const fn new(source: Source, name: &'static str) -> Self {
        let named = Named { source, name, default: None, split: None, of: None };
        Self { named, format: "", is_parsed: false, is_required: false }
    }

    pub const fn default(self, text: &'static str) -> Self {
        Self { named: Named { default: Some(text), ..self.named }, ..self }
    }

    pub const fn split(self, separator: &'static str) -> Self {
        Self { named: Named { split: Some(separator), ..self.named }, ..self }
    }

    pub const fn of(self, variable: &'static str) -> Self {
        Self { named: Named { of: Some(variable), ..self.named }, ..self }
    }

    pub const fn format(self, format: &'static str) -> Self {
        Self { format, ..self }
    }

    pub const fn parsed(self) -> Self {
        Self { is_parsed: true, ..self }
    }

    pub const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    const fn is_variable(&self) -> bool {
        matches!(self.named.source, Source::Path)
    }
}

/// A constant has no `for`.
macro_rules! each {
    ($item:pat in $items:expr => $body:expr) => {{
        let mut rest: &[_] = $items;
        while let [$item, after @ ..] = rest {
            rest = after;
            $body;
        }
    }};
}

/// These run while the link is compiled, where a panic is an error at the caller's place.
impl LinkRoute {
    #[track_caller]
    pub const fn check_handler(&self, written: &str) {
        if self.handler.is_empty() {
            let message = self.message().add(written).add("` is no handler; name a method of a ");
            message.add("#[controller] that has a mapping, such as #[get_mapping]").fail();
        }
    }

    #[track_caller]
    pub const fn check_name(&self, name: &str) {
        each!(own in self.names => if same(own.named.name, name) { return });
        let mut message = self.message().add("` has no path variable or query parameter `");
        message = message.add(name);
        let mut before = "`, only `";
        each!(own in self.names => (message, before) = (message.add(before).add(own.named.name), "`, `"));
        message.add("`; a name inside a struct goes in `.query(name, value)`").fail();
    }

    /// `skipped` are the names that were given as `_` or `None`.
    #[track_caller]
    pub const fn check_complete(&self, given: &[&str], skipped: &[&str]) {
        self.check_path(given);
        each!(own in self.names => {
            let name = own.named.name;
            if own.is_required && !holds(given, name) && !holds(skipped, name) {
                let message = self.message().add("` needs `").add(name).add("`; add `").add(name);
                message.add(" = …`, or `").add(name).add(" = _` if a form sends it").fail();
            }
        });
    }

    #[track_caller]
    const fn check_path(&self, given: &[&str]) {
        let mut nearest = None;
        each!((path, variables) in self.paths => {
            let (mut has_all, mut missing) = (true, None);
            each!(own in self.names => {
                let name = own.named.name;
                match (own.is_variable() && holds(given, name), holds(variables, name)) {
                    (true, false) => has_all = false,
                    (false, true) if missing.is_none() => missing = Some(name),
                    _ => {}
                }
            });
            match missing {
                None if has_all => return,
                Some(name) if has_all && nearest.is_none() => nearest = Some((*path, name)),
                _ => {}
            }
        });
        let message = self.message();
        match nearest {
            Some((path, name)) => {
                let message = message.add("` needs `").add(name).add("` for its path `").add(path);
                message.add("`; add `").add(name).add(" = …`")
            }
            None if self.paths.is_empty() => message
                .add("` has a wildcard in its path, which no link can fill; make it a variable"),
            None => message.add("` has no path with all these variables; give those of one path"),
        }
        .fail();
    }

    const fn message(&self) -> Message {
        Message { bytes: [0; 1024], length: 0 }.add("`").add(self.handler)
    }
}

const fn holds(names: &[&str], name: &str) -> bool {
    each!(own in names => if same(own, name) { return true });
    false
}

const fn same(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, after_x @ ..], [y, after_y @ ..]) = (a, b)
        && *x == *y
    {
        (a, b) = (after_x, after_y);
    }
    a.is_empty() && b.is_empty()
}

/// A constant has no `format!` either.
struct Message {
    bytes: [u8; 1024],
    length: usize,
}

impl Message {
    const fn add(mut self, text: &str) -> Self {
        if self.length + text.len() <= self.bytes.len() {
            each!(byte in text.as_bytes() => {
                self.bytes[self.length] = *byte;
                self.length += 1;
            });
        }
        self
    }

    #[track_caller]
    #[allow(clippy::panic)]
    const fn fail(&self) {
        match str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => panic!("{}", text),
            Err(_) => panic!("this link does not fit its handler"),
        }
    }
}
