use axum_mvc::{Flash, Locale, Login, View, link_to, prelude::*};

use super::Directory;
use crate::store::Store;

pub struct Logins {
    pub store: Store,
}

#[controller]
#[permit_all(anonymous)]
impl Logins {
    #[get_mapping("/")]
    fn home() -> LocalRedirect {
        LocalRedirect::to(link_to!(Directory::list()))
    }

    #[get_mapping("/login")]
    fn form() -> View {
        View::new("login")
    }

    #[post_mapping("/login")]
    async fn log_in(
        &self,
        login: Login,
        #[request_param] username: &str,
        #[request_param] password: &str,
    ) -> Result<Response, Exception> {
        let Some(id) = self.store.log_in(username, password).await? else {
            let again = View::new("login").with("username", username).with("refused", true);
            return Ok((StatusCode::BAD_REQUEST, again).into_response());
        };
        login.sign_in(&id).await?;
        Ok(login.back_or(&link_to!(Directory::list())).into_response())
    }

    #[post_mapping("/logout")]
    async fn log_out(login: Login, locale: Locale) -> Result<Response, Exception> {
        // A flash is kept in a session, and guests must not be able to fill the store with those.
        let was_signed_in = login.is_signed_in().await?;
        let notice = was_signed_in.then(|| Flash::new().with("notice", locale.t("logged-out")));
        login.sign_out().await?;
        Ok((notice, LocalRedirect::to(link_to!(Self::form()))).into_response())
    }
}
