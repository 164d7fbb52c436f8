//! Messages in the request's language, on Fluent.

mod catalog;
mod choice;
mod faults;
mod locale;
mod messages;
#[cfg(feature = "views")]
mod templates;

pub(crate) use catalog::Catalog;
pub(crate) use choice::Language;
pub use locale::Locale;
pub use messages::Messages;
#[cfg(feature = "views")]
pub(crate) use templates::unknown_keys;
