//! What an editor shows and changes, asked of the real rust-analyzer.

#![cfg(feature = "services")]

/// The file in the editor. It is compiled here too, so whatever the editor reports in it is wrong.
mod app;
mod language_server;
mod services;
