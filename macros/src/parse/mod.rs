//! From tokens to the model.

mod annotations;
mod arguments;
mod function;
mod item;
mod mapping;
mod parameter;
mod spacing;
mod streams;
mod submitted;
mod types;
mod valid;

pub use annotations::{annotations, status};
pub use arguments::{Argument, arguments};
pub use function::{function, strip};
pub use item::{item, statements};
pub use mapping::{advice_targets, mapping};
pub use parameter::parameter;
pub use submitted::ask_whether_submitted;
pub use types::{bare, inferable, is_named};
