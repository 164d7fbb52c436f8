//! The arguments of a mapping attribute, as the macros write them.

use std::collections::HashMap;

use super::{Entry, Mistakes};

pub(super) type Texts = &'static [&'static str];

/// The arguments of `#[request_mapping]` or `#[controller]`, which the macro has checked.
#[derive(Clone, Copy, Default)]
pub struct Mapping {
    pub paths: Texts,
    pub methods: Texts,
    /// Whether the methods replace the controller's, as a shortcut's do.
    pub fixed: bool,
    pub params: Texts,
    pub headers: Texts,
    pub consumes: Texts,
    pub produces: Texts,
    pub hosts: Texts,
    /// The operation's id, and the route's name in `url_for`. A controller has none.
    pub name: Option<&'static str>,
    pub tags: Texts,
    /// Whether OpenAPI leaves it out.
    pub hidden: bool,
    /// The statuses that stand for those of the error type.
    pub errors: Option<&'static [u16]>,
    /// Whether the function or the `impl` is `#[deprecated]`.
    pub deprecated: bool,
    /// A controller's doc comment.
    pub doc: &'static str,
}

impl Mapping {
    /// Generated code names only the arguments that were given.
    pub const EMPTY: Self = Self {
        paths: &[],
        methods: &[],
        fixed: false,
        params: &[],
        headers: &[],
        consumes: &[],
        produces: &[],
        hosts: &[],
        name: None,
        tags: &[],
        hidden: false,
        errors: None,
        deprecated: false,
        doc: "",
    };
}

pub(super) fn check_names(entries: &[Entry<'_>], mistakes: &mut Mistakes) {
    let mut first = HashMap::new();
    for handler in entries.iter().map(|entry| entry.handler) {
        let Some(name) = handler.mapping.name else { continue };
        let earlier = *first.entry(name).or_insert(handler);
        if !std::ptr::eq(earlier, handler) {
            let message = format!(
                "`{}` has the name `{name}`, as `{}` has at {}; give each mapping its own",
                handler.name, earlier.name, earlier.place
            );
            mistakes.add(handler.place, message);
        }
    }
}
