//! Errors that are safe to log.
//!
//! Redis quotes a command's arguments when it refuses one, and the redis crate quotes an answer of
//! the wrong type. Those are session ids, stored values and passwords, and may be cut short, so
//! they cannot be searched for and blanked. No such text is copied at all.

use std::io;

use redis::{Arg, Cmd, ErrorKind, RedisError, ServerErrorKind};

/// Words in the original text, and what is said in their place.
const CAUSES: &[(&str, &str)] = &[
    ("WRONGPASS", "the user or the password is wrong"),
    ("NOAUTH", "the server wants a password"),
    ("NOPERM", "the user's ACL forbids the command or the key"),
    ("unknown command", "the server does not know the command"),
    ("MOVED", "another node of the cluster holds the key"),
    ("cluster support disabled", "the server is no node of a cluster"),
    ("READONLY", "the server is a replica"),
    ("OOM", "the server is out of memory"),
    ("MISCONF", "the server cannot save to its disk"),
    ("WRONGTYPE", "the key holds another type of value"),
    ("max number of clients", "the server has too many clients"),
    ("No such master", "the sentinel knows no master of this name"),
    ("certificate", "a TLS certificate was not accepted"),
    ("refused", "the connection was refused"),
    ("timed out", "no answer came in time"),
];

const OURS: &str = "Redis failed";

/// An error whose text is the library's own.
pub(super) fn own(text: impl Into<String>) -> RedisError {
    (ErrorKind::Client, OURS, text.into()).into()
}

pub(super) fn timed_out() -> RedisError {
    io::Error::new(io::ErrorKind::TimedOut, "no answer came in time").into()
}

pub(super) fn name_of(command: &Cmd) -> String {
    match command.args_iter().next() {
        Some(Arg::Simple(name)) => String::from_utf8_lossy(name).into_owned(),
        _ => String::new(),
    }
}

/// An ACL forbids a command, or `rename-command` has removed it. Both get the kind `NoPerm`.
pub(super) fn without_secrets(command: &str, error: &RedisError) -> RedisError {
    let unknown = error.detail().is_some_and(|detail| detail.starts_with("unknown command"));
    let kind = match error.kind() {
        ErrorKind::Server(_) if unknown => ErrorKind::Server(ServerErrorKind::NoPerm),
        kind => kind,
    };
    (kind, OURS, format!("{command}: {}", cause(error))).into()
}

pub(super) fn is_forbidden(error: &RedisError) -> bool {
    error.kind() == ErrorKind::Server(ServerErrorKind::NoPerm)
}

pub(super) fn cause(error: &RedisError) -> String {
    let text = error.to_string();
    match error.detail() {
        // The operating system's words, or those of TLS.
        None if error.is_io_error() => return text,
        Some(detail) if text.starts_with(OURS) => return detail.to_owned(),
        _ => {}
    }
    let code = error.code().filter(|code| code.bytes().all(|byte| byte.is_ascii_uppercase()));
    let text = format!("{} {text}", code.unwrap_or_default());
    // The earliest, since the quoted arguments come last and may hold any word.
    let known = CAUSES.iter().filter_map(|(words, cause)| Some((text.find(words)?, *cause))).min();
    let cause = known.map_or(error.category(), |(_, cause)| cause);
    code.map_or_else(|| cause.to_owned(), |code| format!("{cause} ({code})"))
}
