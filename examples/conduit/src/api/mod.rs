//! The controllers, and the advice around them.

mod articles;
mod comments;
mod errors;
mod one_article;
mod profiles;
mod responses;
mod users;

pub use articles::Articles;
pub use comments::{Comments, OneComment};
pub use errors::ErrorBodies;
pub use one_article::{ArticleInPath, OneArticle};
pub use profiles::Profiles;
pub use users::Users;
