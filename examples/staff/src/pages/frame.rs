//! What all pages have in common.

use axum::http::{HeaderValue, header};
use axum_mvc::{View, prelude::*};

use super::{Directory, Logins, SaveForm, ShowForm};
use crate::{
    model::{Department, User},
    store::{Store, StoreError},
};

/// The sidebar of every page behind the login.
pub struct Frame {
    pub store: Store,
}

#[controller_advice(controllers = [Directory, ShowForm, SaveForm])]
impl Frame {
    #[model_attribute]
    async fn departments(&self) -> Result<Vec<Department>, StoreError> {
        self.store.departments().await
    }

    #[model_attribute]
    fn user(#[auth_user] user: User) -> User {
        user
    }
}

pub struct ErrorPages;

#[controller_advice(controllers = [Logins, Directory, ShowForm, SaveForm])]
impl ErrorPages {
    #[exception_handler]
    fn any(problem: &Problem) -> View {
        View::new("error").with("problem", problem).with("detail", problem.message())
    }
}

/// No page is kept after a logout.
pub struct PageHeaders;

impl Interceptor for PageHeaders {
    async fn post_handle(
        &self,
        _: &mut Exchange,
        response: &mut Response,
    ) -> Result<(), Exception> {
        if View::of(response).is_some() {
            response
                .headers_mut()
                .insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
        }
        Ok(())
    }
}

pub struct Assets;

#[controller("/assets")]
#[permit_all(anonymous)]
impl Assets {
    #[get_mapping("/style.css")]
    fn style() -> impl IntoResponse {
        ([(header::CONTENT_TYPE, "text/css")], include_str!("../../assets/style.css"))
    }

    #[get_mapping("/icon.svg")]
    fn icon() -> impl IntoResponse {
        ([(header::CONTENT_TYPE, "image/svg+xml")], include_str!("../../assets/icon.svg"))
    }
}
