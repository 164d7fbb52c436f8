//! The hidden function that describes a free handler.

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::{Ident, ItemFn, ext::IdentExt};

use super::{import, quiet};
use crate::tokens;

/// A function and not a type, so that `fn login` may stand beside `mod login`.
pub fn description_name(function: &Ident) -> Ident {
    format_ident!("__mapping_of_{}", function.unraw(), span = function.span())
}

/// The hidden function that `routes!` names.
pub fn description(function: &ItemFn, body: &TokenStream) -> TokenStream {
    let (visibility, describe) = (&function.vis, description_name(&function.sig.ident));
    let (runtime, import, quiet) = (tokens::runtime(), import(), quiet());
    code! {
        #[doc(hidden)]
        #quiet
        #visibility fn #describe(spec: &mut #runtime::__private::Spec) {
            #import
            #body
        }
    }
}
