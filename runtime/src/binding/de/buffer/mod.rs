//! Binding what serde keeps in a buffer: `#[serde(flatten)]`, and tagged and untagged enums.
//!
//! For these, serde first asks for every value with no word of its type, and converts it later, out
//! of our sight. A request has only text, so the types must be found out. That can be done because
//! serde builds its errors through our error type, even those that it then drops.
//!
//! 1. The first attempt offers everything as text. If nothing objects, that is the value.
//! 2. Otherwise each value is replaced by a numbered *probe* that no type takes. The error that
//!    comes back tells which value was read, and as what. That value is then converted as it would be
//!    outside a buffer, and the next attempt gets further.
//! 3. Any other error is traced to its value by stopping the attempt at different points.
//!
//! What is learnt is kept in a [`Plan`], with one slot for all items of a list and one for all
//! entries of a map. So the type bounds the number of attempts, however large the request is.

mod clues;
mod members;
mod offer;
mod plan;
mod reading;
mod solve;
mod verdict;

use std::{
    cell::{Cell, RefCell},
    collections::HashMap,
    rc::Rc,
};

pub(super) use clues::Clues;
use offer::Offer;
use plan::Plan;
use serde::de::{Deserializer, Visitor};

use super::{Error, Hint, Node, gather::Build};

type Shared = Rc<RefCell<Plan>>;

/// The first value's address, the number of values, the depth and the type.
type Place = (Option<usize>, usize, u32, &'static str);

#[derive(Default)]
pub(super) struct Buffers {
    /// That of the innermost value that is being read.
    plan: RefCell<Option<Shared>>,
    /// Whether that value met a buffer, and had no plan.
    lacks_plan: Cell<bool>,
    /// How many plans are being worked out, one inside another.
    open: Cell<usize>,
    /// The inner ones, which each attempt at an outer one would otherwise work out again.
    kept: RefCell<HashMap<Place, Shared>>,
    /// The values offered so far, in all attempts.
    work: Cell<usize>,
}

/// Whether a visitor that asks for a map is a derived struct's, as with a flattened field.
#[inline]
pub(super) fn is_flattening(visitor: &str) -> bool {
    visitor.contains("::__Visitor")
}

#[inline]
pub(super) fn is_buffering(visitor: &str) -> bool {
    visitor.contains("ContentVisitor")
}

/// Builds a value, by a plan if it needs one.
pub(super) fn read(node: Node<'_>, name: &'static str, build: Build<'_>) -> Result<(), Error> {
    if !node.context.hints.knows("", Hint::Buffers) {
        return build(node);
    }
    let buffers = &node.context.hints.memory().buffers;
    let first = node.entries.first().map(super::Entry::address);
    let place = (first, node.entries.len(), node.depth, name);
    let kept = buffers.kept.borrow().get(&place).cloned();
    let plan = match kept {
        Some(plan) => plan,
        None => {
            let outer = (buffers.plan.take(), buffers.lacks_plan.take());
            let result = Clues::ignore(|| build(node));
            buffers.plan.replace(outer.0);
            if !buffers.lacks_plan.replace(outer.1) {
                return result;
            }
            // The error has come out from the buffer, so its path leads there.
            let prefix = result.err().map(|error| error.0.path).unwrap_or_default();
            Rc::new(RefCell::new(Plan::new(prefix)))
        }
    };
    let (outer, open) = (buffers.plan.replace(Some(plan.clone())), buffers.open.get());
    buffers.open.set(open + 1);
    let result = solve::solve(node, &plan, build);
    buffers.open.set(open);
    buffers.plan.replace(outer);
    match open {
        0 => drop(buffers.kept.take()),
        _ => drop(buffers.kept.borrow_mut().insert(place, plan)),
    }
    result
}

fn current_plan(node: Node<'_>) -> Result<Shared, Error> {
    node.context.hints.learn("", Hint::Buffers)?;
    let buffers = &node.context.hints.memory().buffers;
    let plan = buffers.plan.borrow().clone();
    plan.ok_or_else(|| {
        buffers.lacks_plan.set(true);
        Error::retry()
    })
}

/// For an enum that is internally tagged or untagged.
pub(super) fn offer<'de, V: Visitor<'de>>(node: Node<'_>, visitor: V) -> Result<V::Value, Error> {
    let is_tagged = std::any::type_name::<V>().contains("TaggedContentVisitor");
    let plan = current_plan(node)?;
    let root = Offer::root(node, &plan, is_tagged);
    if is_tagged { root.fields(visitor, true) } else { root.deserialize_any(visitor) }
}

/// For a struct, some of whose fields may be flattened.
pub(super) fn offer_fields<'de, V: Visitor<'de>>(
    node: Node<'_>,
    visitor: V,
) -> Result<V::Value, Error> {
    let plan = current_plan(node)?;
    Offer::root(node, &plan, true).fields(visitor, false)
}
