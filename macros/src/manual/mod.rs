//! Turns the runtime's `manual` folder into modules for rustdoc. It is expanded under `cfg(doc)` only.
//!
//! That folder has the repository's layout, and symbolic links to the manual and to all that the
//! manual links to. `cargo package` copies what they point at.

mod links;

use std::{
    env, fs, io,
    path::{Path, PathBuf},
};

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};

pub fn expand() -> TokenStream {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("manual");
    match folder(&root, "") {
        Ok((text, modules)) => quote! {
            /// The manual. Begin with the [guide](crate::manual::guide).
            ///
            #[doc = #text]
            pub mod manual { #modules }
        },
        Err(error) => {
            let message = format!("cannot read the manual in {}: {error}", root.display());
            syn::Error::new(Span::call_site(), message).into_compile_error()
        }
    }
}

/// The folder's README, and a module for each other entry. `place` is its path in the repository,
/// empty or with a closing slash.
fn folder(path: &Path, place: &str) -> io::Result<(String, TokenStream)> {
    let (mut readme, mut modules) =
        (format!("From the folder `{place}` of the repository."), TokenStream::new());
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), follow(entry.path()));
        let place = format!("{place}{name}");
        let (text, inner) = if path.is_dir() {
            folder(&path, &format!("{place}/"))?
        } else {
            // Rustdoc has no place for a picture.
            let Ok(text) = String::from_utf8(fs::read(&path)?) else { continue };
            (file(&text, &place), TokenStream::new())
        };
        match links::module(&name) {
            Some(name) => {
                let name = format_ident!("{name}");
                modules.extend(quote!(#[doc = #text] pub mod #name { #inner }));
            }
            None if path.is_dir() => modules.extend(inner),
            None => readme = text,
        }
    }
    Ok((readme, modules))
}

fn file(text: &str, place: &str) -> String {
    if place.ends_with(".md") {
        return links::rewrite(text, place);
    }
    let language = if place.ends_with(".rs") { "rust" } else { "text" };
    format!("The file `{place}`.\n\n``````{language}\n{text}\n``````")
}

/// Where there are no symbolic links, as on Windows, git writes a file that holds the target.
fn follow(path: PathBuf) -> PathBuf {
    let target = fs::read_to_string(&path).ok().filter(|text| text.starts_with("../"));
    target
        .map(|target| path.with_file_name(target))
        .filter(|target| target.exists())
        .unwrap_or(path)
}
