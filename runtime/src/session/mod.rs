//! Sessions, on tower-sessions.

mod attributes;
mod cross_site;
mod errors;
mod flash;
mod foreign;
mod locks;
mod login;
mod memory;
mod open;
#[cfg(feature = "redis")]
mod redis;
mod settings;
mod store;
mod tracked;

pub(crate) use attributes::keep_per_caller;
pub use attributes::{optional_session_attribute, session_attribute, set_session_attribute};
pub(crate) use cross_site::call_handler;
pub(crate) use errors::as_outage;
use errors::failure;
pub use flash::Flash;
pub(crate) use flash::check_flash;
pub(crate) use login::redirect_to_login;
pub use login::{Login, SessionAuth};
use open::Open;
pub(crate) use open::commit;
pub use settings::Sessions;
use store::AtomicStore;
