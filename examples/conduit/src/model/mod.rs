//! What the API reads and writes, with the rules for what it reads.

mod article;
mod comment;
mod slug;
mod user;

pub use article::{Article, ArticleChanges, ArticlePage, Filter, NewArticle, Paging};
pub use comment::{Comment, NewComment};
pub use slug::{free_slug, slug_stem};
pub use user::{Account, Credentials, NewUser, Profile, User, UserChanges};

fn not_blank(text: &str, (): &()) -> garde::Result {
    if text.trim().is_empty() { Err(garde::Error::new("must not be blank")) } else { Ok(()) }
}
