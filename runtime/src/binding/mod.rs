//! From a request to a handler's arguments.

mod body;
mod de;
#[cfg(feature = "openapi")]
mod document;
mod expected;
mod extract;
mod faults;
mod field_names;
mod form;
mod format;
mod items;
mod json;
mod message;
#[cfg(feature = "multipart")]
mod multipart;
mod named;
mod needs;
mod resolver;
mod spelling;
mod stored;
mod submitted;
mod validation;

pub use body::{BodyKind, BodyReader};
pub use extract::{Extract, Unread, claim_body, from_parts, from_request};
pub use faults::{Faults, hand_over};
pub(crate) use form::parse_media_type;
pub use format::value_formatted;
#[cfg(feature = "multipart")]
pub use multipart::{PartReader, UploadedFile};
pub(crate) use named::Matrix;
pub use named::{Bind, Named, or_default, value, value_with};
pub use needs::Needs;
pub(crate) use needs::{Loads, Need, Type};
pub use resolver::{ArgumentResolver, Resolver};
pub use stored::{attribute, key_name, optional_attribute, optional_user, owned, user};
pub use submitted::{Declared, Is, IsOther, Submitted};
pub use validation::validate;
