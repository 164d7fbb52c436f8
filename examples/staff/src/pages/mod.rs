//! The pages for browsers.

mod directory;
mod frame;
mod logins;
mod save_form;
mod show_form;
#[cfg(test)]
mod tests;

use axum_mvc::{Messages, Views};
pub use directory::Directory;
pub use frame::{Assets, ErrorPages, Frame, PageHeaders};
pub use logins::Logins;
pub use save_form::SaveForm;
pub use show_form::ShowForm;

/// The templates are part of the binary, so it runs from any folder.
pub fn views() -> Views {
    macro_rules! views {
        ($($name:literal),*) => {
            Views::new()$(.template($name, include_str!(concat!("../../templates/", $name))))*
        };
    }
    views!(
        "base.html",
        "frame.html",
        "fields.html",
        "login.html",
        "list.html",
        "form.html",
        "error.html"
    )
}

pub fn messages() -> Messages {
    Messages::new("en")
        .add("en", include_str!("../../messages/en.ftl"))
        .add("de", include_str!("../../messages/de.ftl"))
}
