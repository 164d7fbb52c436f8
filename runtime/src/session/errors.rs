//! What goes wrong with a session, said without its id or its values.

use serde::de::Error as _;
use tower_sessions::{
    session::{self, Id},
    session_store::Error,
};

use crate::error::{Exception, Problem, unavailable};

/// A store that is down is a 503.
pub(super) fn failure(error: session::Error) -> Exception {
    as_outage(error.into())
}

/// Also for an error that a handler passes on from its own use of the `Session`.
pub(crate) fn as_outage(error: Exception) -> Exception {
    match error.find() {
        Some(session::Error::Store(Error::Backend(_))) if error.find::<Problem>().is_none() => {
            unavailable("the session store", error).into()
        }
        Some(session::Error::SerdeJson(cause)) if !cause.to_string().starts_with(MISMATCH) => {
            error.take::<session::Error>().map_or_else(|wrapped| wrapped, |_| mismatch(""))
        }
        _ => error,
    }
}

const MISMATCH: &str = "a session's value does not convert";

/// serde's own message would quote the value.
pub(super) fn mismatch(detail: &str) -> Exception {
    session::Error::SerdeJson(serde_json::Error::custom(format_args!("{MISMATCH}{detail}"))).into()
}

/// A database's message may quote the key, and a decoder's a value.
pub(super) fn without_secrets(error: Error, id: &Id) -> Error {
    let hidden = |text: String| {
        text.replace(&id.to_string(), "<session id>").replace(&id.0.to_string(), "<session id>")
    };
    match error {
        Error::Backend(text) => Error::Backend(hidden(text)),
        Error::Encode(text) => Error::Encode(hidden(text)),
        Error::Decode(_) => Error::Decode("a stored session cannot be read".into()),
    }
}
