//! From the model to code: a description and one adapter for each function.

/// As `quote!`, with local names that the user's code can neither see nor shadow.
macro_rules! code {
    ($span:ident => $($tokens:tt)*) => { quote::quote_spanned!(crate::tokens::at($span)=> $($tokens)*) };
    ($($owner:ident).+ () => $($tokens:tt)*) => { quote::quote_spanned!(crate::tokens::at($($owner).+())=> $($tokens)*) };
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

mod annotations;
mod checks;
mod expressions;
mod free_function;
mod function;
mod guard;
mod link_target;
mod parameter;

pub use annotations::{describe_annotations, describe_mapping, describe_place, status};
pub(crate) use code;
pub use free_function::{description, description_name};
pub use function::describe;
pub use guard::guard;
pub use link_target::{LinkTarget, Owner, link_field, link_target_name};
pub use parameter::{Bindings, Holder};
use proc_macro2::TokenStream;

/// Names the runtime crate, once.
pub fn import() -> TokenStream {
    let runtime = crate::tokens::runtime();
    code!(use #runtime::__private as __mvc;)
}

/// Generated code names parameters and variables that a given handler may not use.
pub fn quiet() -> TokenStream {
    code!(#[allow(deprecated, non_snake_case, unreachable_code, unused_mut, unused_parens, unused_variables, clippy::all, clippy::pedantic, clippy::nursery)])
}
