//! Tokens that a provider signs with the same keys as access tokens, and that let nobody in.

use serde_json::{Map, Value};

use crate::{
    error::Unauthenticated,
    security::{TokenSource, source::Place},
};

const LOGOUT_EVENT: &str = "http://schemas.openid.net/event/backchannel-logout";

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Bearer,
    /// OpenID Connect's notice that a user has logged out.
    Logout,
    /// Good only beside a proof that the sender holds a key: RFC 9449.
    KeyBound,
}

impl Kind {
    pub(super) fn of(claims: &Map<String, Value>) -> Self {
        let has =
            |claim, member| claims.get(claim).is_some_and(|claim| claim.get(member).is_some());
        if has("events", LOGOUT_EVENT) {
            Self::Logout
        } else if has("cnf", "jkt") {
            Self::KeyBound
        } else {
            Self::Bearer
        }
    }

    /// An application that reads the `DPoP` scheme checks the proof itself, and a header of its
    /// own is where a proxy that has checked it puts the token.
    pub(super) fn check(self, source: Option<&TokenSource>) -> Result<(), Unauthenticated> {
        let is_proven = source.is_some_and(|source| match source.place {
            Place::Scheme => source.name.eq_ignore_ascii_case("dpop"),
            Place::Header => !source.name.eq_ignore_ascii_case("authorization"),
            Place::Cookie | Place::Query => false,
        });
        match self {
            Self::Logout => {
                Err(Unauthenticated::standard("a logout token is not a kind that is accepted"))
            }
            Self::KeyBound if !is_proven => Err(Unauthenticated::standard(BOUND)),
            Self::Bearer | Self::KeyBound => Ok(()),
        }
    }
}

pub(super) const BOUND: &str = "a token that is bound to a key is not a kind that is accepted";
