//! Other users, and following them.

use axum_mvc::prelude::*;

use super::responses::ProfileResponse;
use crate::{
    model::{Profile, User},
    store::{Result, Store},
};

pub struct Profiles {
    pub store: Store,
}

/// Other users, and following them.
#[controller("/api/profiles/{username}", tag = "Profile", errors = [401, 422])]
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

    /// Finds a user's profile.
    #[get_mapping(name = "GetProfileByUsername")]
    #[permit_all]
    fn show(#[model_attribute] profile: Profile) -> ProfileResponse {
        ProfileResponse { profile }
    }

    /// Follows a user.
    #[post_mapping("/follow", name = "FollowUserByUsername")]
    async fn follow(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] profile: &Profile,
    ) -> Result<ProfileResponse> {
        Ok(ProfileResponse { profile: self.store.set_following(user, profile, true).await? })
    }

    /// Stops following a user.
    #[delete_mapping("/follow", name = "UnfollowUserByUsername")]
    async fn unfollow(
        &self,
        #[auth_user] user: &User,
        #[model_attribute] profile: &Profile,
    ) -> Result<ProfileResponse> {
        Ok(ProfileResponse { profile: self.store.set_following(user, profile, false).await? })
    }
}
