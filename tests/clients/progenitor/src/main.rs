//! Calls the conduit at `API_URL` through the client that `build.rs` generated.

#[allow(dead_code, unused_imports)]
mod conduit {
    include!(concat!(env!("OUT_DIR"), "/client.rs"));
}

use std::{env, error::Error};

use conduit::{
    Client,
    types::{Credentials, Draft, Login, NewArticle, NewUser, Registration},
};
use reqwest::header::{AUTHORIZATION, HeaderMap};

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let (url, password) = (env::var("API_URL")?, env::var("PASSWORD")?);
    let (guest, email) = (Client::new(&url)?, "ann@example.com".to_owned());
    let user = NewUser { username: "ann".into(), email: email.clone(), password: password.clone() };
    assert_eq!(guest.create_user(&Registration { user }).await?.status(), 201);
    let token = guest
        .login(&Login { user: Credentials { email, password } })
        .await?
        .into_inner()
        .user
        .token;

    let Err(conduit::Error::ErrorResponse(refusal)) = guest.get_current_user().await else {
        return Err("a guest got no refusal that the client could parse".into());
    };
    assert_eq!((refusal.status().as_u16(), refusal.errors.body.len()), (401, 1));

    let headers = HeaderMap::from_iter([(AUTHORIZATION, format!("Token {token}").parse()?)]);
    let ann =
        Client::new_with_client(&url, reqwest::Client::builder().default_headers(headers).build()?);
    let article = NewArticle {
        title: "Bees".parse()?,
        description: "In short".into(),
        body: "At length".into(),
        tag_list: Some(vec!["insects".into()]),
    };
    let slug = ann.create_article(&Draft { article }).await?.into_inner().article.slug;
    assert_eq!(guest.get_article(&slug).await?.article.author.username, "ann");
    assert_eq!(guest.get_tags().await?.tags, ["insects"]);
    assert_eq!(ann.delete_article(&slug).await?.status(), 204);
    Ok(())
}
