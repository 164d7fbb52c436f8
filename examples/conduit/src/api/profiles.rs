//! Other users, and following them.

use axum_mvc::prelude::*;

use super::Named;
use crate::{
    model::{Profile, User},
    store::{Result, Store},
};

pub struct Profiles {
    pub store: Store,
}

#[controller("/api/profiles/{username}")]
#[secured]
impl Profiles {
    #[model_attribute]
    async fn profile(
        &self,
        #[auth_user] viewer: Option<&User>,
        #[path_variable] username: &str,
    ) -> Result<Profile> {
        self.store.profile(viewer, username).await
    }

    #[get_mapping]
    #[permit_all]
    fn show(#[model_attribute] profile: Profile) -> Named {
        Named::Profile(profile)
    }

    #[post_mapping("/follow")]
    async fn follow(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] profile: &Profile,
    ) -> Result<Named> {
        self.store.set_following(user, profile, true).await.map(Named::Profile)
    }

    #[delete_mapping("/follow")]
    async fn unfollow(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] profile: &Profile,
    ) -> Result<Named> {
        self.store.set_following(user, profile, false).await.map(Named::Profile)
    }
}
