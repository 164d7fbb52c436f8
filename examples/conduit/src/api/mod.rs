//! The controllers, and the advice around them.

mod articles;
mod comments;
mod errors;
mod one_article;
mod profiles;
mod users;

pub use articles::Articles;
pub use comments::{Comments, OneComment};
pub use errors::ErrorBodies;
pub use one_article::{ArticleInPath, OneArticle};
pub use profiles::Profiles;
pub use users::Users;

use crate::model::{Account, Article, Comment, Profile};

/// RealWorld puts each answer under its name, as in `{"user": …}`, and so does serde with a variant.
#[derive(serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Named {
    User(Account),
    Profile(Profile),
    Article(Article),
    Comment(Comment),
    Comments(Vec<Comment>),
    Tags(Vec<String>),
}
