//! A token's first part.

use std::{cell::Cell, rc::Rc};

use jsonwebtoken::Algorithm;
use serde::{Deserialize, de::IgnoredAny};

use super::verify::ACCESS_TYPE;

#[derive(Deserialize)]
pub(super) struct Header {
    pub(super) alg: Algorithm,
    pub(super) kid: Option<String>,
    typ: Option<String>,
    crit: Option<IgnoredAny>,
}

impl Header {
    /// Every token of one key has the same header, so each thread keeps the last that it has read.
    pub(super) fn read(json: Vec<u8>) -> Option<Rc<Self>> {
        thread_local! {
            static LAST: Cell<Option<(Vec<u8>, Rc<Header>)>> = const { Cell::new(None) };
        }
        let header = match LAST.take() {
            Some((last, header)) if last == json => header,
            _ => Rc::new(serde_json::from_slice(&json).ok()?),
        };
        LAST.set(Some((json, header.clone())));
        Some(header)
    }

    /// A logout token or a proof of possession is signed by the same keys, and is no credential.
    pub(super) fn is_for_access(&self) -> bool {
        let known = |typ: &str| {
            let typ = typ.rsplit('/').next().unwrap_or(typ);
            ["jwt", "at+jwt", "jose"].iter().any(|known| typ.eq_ignore_ascii_case(known))
        };
        self.crit.is_none() && self.typ.as_deref().is_none_or(known)
    }

    /// RFC 9068's type, which no ID token has.
    pub(super) fn has_access_type(&self) -> bool {
        let is = |wanted| self.typ.as_deref().is_some_and(|typ| typ.eq_ignore_ascii_case(wanted));
        is(ACCESS_TYPE) || is("application/at+jwt")
    }
}
