use std::{
    fmt,
    sync::{Arc, OnceLock},
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use super::kind::Kind;
use crate::exchange::Principal;

/// What a JWT says: the caller that [`Jwt`](crate::Jwt) finds, and what it issues a token from.
///
/// ```
/// use axum_mvc::{Claims, Principal};
///
/// let claims = Claims::new("42").permissions(["read"]).with("tenant", "north");
/// assert!(claims.has_permission("read"));
/// assert_eq!(claims.get::<String>("tenant").as_deref(), Some("north"));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Claims(pub(super) Arc<Content>);

#[derive(Clone, Default)]
pub(super) struct Content {
    pub(super) all: Map<String, Value>,
    pub(super) subject: String,
    pub(super) permissions: Vec<String>,
    pub(super) roles: Vec<String>,
    /// What a revocation of this one token is filed under: see [`Claims::id`].
    pub(super) id: OnceLock<String>,
    /// The header and payload of a token that has no `jti`.
    pub(super) signed: String,
    pub(super) expires: f64,
    pub(super) not_before: f64,
    pub(super) kind: Kind,
}

/// `iat` counts whole seconds, which cannot tell a login from a revocation just before it.
pub(super) const ISSUED_MICROS: &str = "iat_us";

impl Claims {
    /// Where [`Jwt::load_user`](crate::Jwt::load_user) leaves the token's claims, as the caller is
    /// then another type: `#[request_attribute(Claims::ATTRIBUTE)] claims: &Claims`.
    pub const ATTRIBUTE: crate::AttributeKey<Self> = crate::attribute_key!("claims");

    /// Claims about this subject, to issue a token from.
    pub fn new(subject: impl Into<String>) -> Self {
        let subject = subject.into();
        Self(Arc::new(Content { subject: subject.clone(), ..Content::default() }))
            .with("sub", subject)
    }

    /// Sets the `permissions` claim.
    pub fn permissions(mut self, permissions: impl IntoIterator<Item: Into<String>>) -> Self {
        let permissions: Vec<String> = permissions.into_iter().map(Into::into).collect();
        Arc::make_mut(&mut self.0).permissions.clone_from(&permissions);
        self.with("permissions", permissions)
    }

    /// Sets the `roles` claim.
    pub fn roles(mut self, roles: impl IntoIterator<Item: Into<String>>) -> Self {
        let roles: Vec<String> = roles.into_iter().map(Into::into).collect();
        Arc::make_mut(&mut self.0).roles.clone_from(&roles);
        self.with("roles", roles)
    }

    /// Sets any claim.
    pub fn with(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        Arc::make_mut(&mut self.0).all.insert(name.into(), value.into());
        self
    }

    /// The subject, as text even if the token has a number.
    pub fn subject(&self) -> &str {
        &self.0.subject
    }

    /// A claim, by its name or by a dotted path such as `realm_access.roles`, if it is a `T`.
    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        T::deserialize(find(&self.0.all, name)?).ok()
    }

    /// The `jti`, or else a hash, which is made only if it is asked for. The signature stays out of
    /// it: an ECDSA signature has a second valid spelling. Empty for claims from no token.
    pub(super) fn id(&self) -> &str {
        self.0.id.get_or_init(|| match &*self.0.signed {
            "" => String::new(),
            signed => URL_SAFE_NO_PAD.encode(Sha256::digest(signed)),
        })
    }

    /// Without `iat` a token counts as older than any revocation.
    pub(super) fn issued_at(&self) -> SystemTime {
        let exact =
            self.0.all.get(ISSUED_MICROS).and_then(Value::as_u64).map(Duration::from_micros);
        let exact = exact.and_then(|since| UNIX_EPOCH.checked_add(since));
        exact.unwrap_or_else(|| time(self.0.all.get("iat").and_then(Value::as_f64).unwrap_or(0.0)))
    }
}

/// Kept within the year 9999, which every store can hold.
pub(super) fn time(seconds: f64) -> SystemTime {
    UNIX_EPOCH
        + Duration::try_from_secs_f64(seconds.clamp(0.0, 253_402_300_799.0)).unwrap_or_default()
}

/// A name that holds dots, such as a URL, is tried whole first.
pub(super) fn find<'a>(claims: &'a Map<String, Value>, name: &str) -> Option<&'a Value> {
    claims.get(name).or_else(|| {
        let mut dots = name.bytes().enumerate().filter(|(_, byte)| *byte == b'.');
        dots.find_map(|(at, _)| find(claims.get(&name[..at])?.as_object()?, &name[at + 1..]))
    })
}

/// The texts in these claims. A list's are taken whole, and a lone one is split where `splits`
/// says, given the claim's name.
pub(super) fn texts(
    claims: &Map<String, Value>,
    names: &[String],
    splits: impl Fn(&str, char) -> bool,
) -> Vec<String> {
    let mut texts = Vec::new();
    for name in names {
        match find(claims, name) {
            Some(Value::String(text)) if text.contains(|at| splits(name, at)) => {
                let parts = text.split(|at| splits(name, at)).map(str::trim);
                texts.extend(parts.filter(|part| !part.is_empty()).map(str::to_owned));
            }
            Some(Value::String(text)) if !text.is_empty() => texts.push(text.clone()),
            Some(Value::Array(list)) => {
                texts.extend(list.iter().filter_map(Value::as_str).map(str::to_owned));
            }
            _ => {}
        }
    }
    texts
}

impl Principal for Claims {
    fn name(&self) -> &str {
        self.subject()
    }

    fn has_permission(&self, permission: &str) -> bool {
        self.0.permissions.iter().any(|own| own == permission)
    }

    fn has_role(&self, role: &str) -> bool {
        self.0.roles.iter().any(|own| own == role)
    }
}

/// As the token's payload.
impl Serialize for Claims {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.all.serialize(serializer)
    }
}

impl fmt::Debug for Claims {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Claims").field("subject", &self.subject()).finish_non_exhaustive()
    }
}
