//! What the macros expand to inside rust-analyzer. The compiler never sees any of it.
//!
//! An editor knows a token by what it becomes in the expansion. In the compiler's expansion a
//! handler's name becomes several hidden names, an option becomes nothing, and an attribute that is
//! half typed becomes an error. So the editor gets the item without the library's attributes, and
//! hints: statements in which each of their tokens stands once, as Rust that means the same.
//!
//! To complete, rust-analyzer expands twice, with and without a word at the cursor, and needs both
//! results to be equal up to that word. So nothing here depends on whether the code parses, and the
//! errors come last.

/// As `quote!`, with tokens that no hover and no rename can reach.
macro_rules! hint {
    ($($tokens:tt)*) => { quote::quote_spanned!(crate::editor::spans::nowhere()=> $($tokens)*) };
}

mod attribute;
mod calls;
mod expressions;
mod item;
mod options;
mod spans;

use std::sync::LazyLock;

pub use calls::{link_to, routes};
use proc_macro2::{TokenStream, TokenTree};

use crate::attributes::Taken;

/// Whether this process is rust-analyzer's server for macros.
pub fn is_running() -> bool {
    static IS_RUNNING: LazyLock<bool> = LazyLock::new(|| {
        let program = std::env::current_exe().unwrap_or_default();
        program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
    });
    *IS_RUNNING
}

/// `compiled` is the compiler's expansion, of which the errors are kept.
pub fn attribute(invoked: &Taken, item: TokenStream, compiled: TokenStream) -> TokenStream {
    let Some(mut expansion) = item::expand(invoked, item) else { return compiled };
    expansion.extend(errors(compiled));
    expansion
}

/// An expansion starts with its errors, each written `::core::compile_error! { … }`.
fn errors(compiled: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = compiled.into_iter().collect();
    let is_error = |tokens: &&[TokenTree]| matches!(tokens, [.., TokenTree::Ident(name), _, _] if name == "compile_error");
    let calls = tokens.split_inclusive(|token| matches!(token, TokenTree::Group(_)));
    calls.take_while(is_error).flatten().cloned().collect()
}
