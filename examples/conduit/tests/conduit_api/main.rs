//! The whole API, asked of the built program over a real socket.

mod articles;
mod comments;
mod lists;
mod openapi;
mod profiles;
mod protocol;
mod released;
mod restart;
#[cfg(feature = "services")]
mod services;
mod support;
mod users;
