use std::borrow::Cow;

use axum::http::{HeaderValue, StatusCode, header::AUTHORIZATION};

use crate::{
    error::{Exception, Problem, Unauthenticated},
    exchange::Exchange,
};

/// Where in a request a token, key or other credential is.
///
/// ```
/// use axum_mvc::TokenSource;
///
/// let sources = [TokenSource::scheme("Token"), TokenSource::cookie("jwt")];
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenSource {
    pub(crate) place: Place,
    pub(crate) name: Cow<'static, str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Scheme,
    Header,
    Cookie,
    Query,
}

impl TokenSource {
    /// `Authorization: Bearer <token>`.
    pub fn bearer() -> Self {
        Self::scheme("Bearer")
    }

    /// `Authorization: <scheme> <token>`, with the scheme in any letter case.
    pub fn scheme(scheme: impl Into<Cow<'static, str>>) -> Self {
        Self { place: Place::Scheme, name: scheme.into() }
    }

    /// The whole value of a header.
    pub fn header(name: impl Into<Cow<'static, str>>) -> Self {
        Self { place: Place::Header, name: name.into() }
    }

    /// A cookie. Browsers send those by themselves, so the cross-site check applies.
    pub fn cookie(name: impl Into<Cow<'static, str>>) -> Self {
        Self { place: Place::Cookie, name: name.into() }
    }

    /// A query value. URLs end up in logs, so keep this for links and WebSockets.
    pub fn query(name: impl Into<Cow<'static, str>>) -> Self {
        Self { place: Place::Query, name: name.into() }
    }

    /// The credential, if the request has one here.
    ///
    /// # Errors
    /// [`Unauthenticated`] for a scheme with nothing after it or an encoded control character, and
    /// a 400 past the token limit.
    pub fn read<'a>(&self, exchange: &'a Exchange) -> Result<Option<Cow<'a, str>>, Exception> {
        let limit = exchange.settings().limits.token;
        match self.find(exchange) {
            Some(token) if token.len() > limit => {
                let detail = format!("the token is longer than the limit of {limit} bytes");
                Err(Problem::new(StatusCode::BAD_REQUEST).standard_detail(detail).into())
            }
            Some(token) if token.is_empty() => {
                Err(Unauthenticated::standard("the credentials are empty").into())
            }
            // Only decoding can yield a NUL, on which a database fails, which would be a 503.
            Some(Cow::Owned(token)) if token.contains(char::is_control) => {
                Err(Unauthenticated::standard("the credentials are malformed").into())
            }
            found => Ok(found),
        }
    }

    pub(crate) fn find<'a>(&self, exchange: &'a Exchange) -> Option<Cow<'a, str>> {
        let found = match self.place {
            Place::Scheme => {
                let (scheme, rest) =
                    exchange.header(AUTHORIZATION)?.split_at_checked(self.name.len())?;
                let separate = rest.is_empty() || rest.starts_with([' ', '\t']);
                return (separate && scheme.eq_ignore_ascii_case(&self.name))
                    .then(|| rest.trim_ascii().into());
            }
            Place::Header => exchange.header(&*self.name)?.trim_ascii().into(),
            Place::Cookie => exchange.cookie(&self.name)?,
            Place::Query => {
                let mut pairs =
                    exchange.uri().query()?.split('&').filter_map(|pair| pair.split_once('='));
                let (_, value) = pairs.find(|(name, _)| *name == self.name)?;
                percent_encoding::percent_decode_str(value).decode_utf8_lossy()
            }
        };
        // A cookie that was cleared may linger with no value.
        Some(found).filter(|found| !found.is_empty())
    }

    /// Whether a browser attaches it to requests that other sites start.
    pub(crate) fn is_ambient(&self) -> bool {
        let automatic = ["basic", "digest", "negotiate", "ntlm"]
            .iter()
            .any(|name| self.name.eq_ignore_ascii_case(name));
        self.place == Place::Cookie || self.place == Place::Scheme && automatic
    }

    pub(crate) fn challenge(&self) -> Option<HeaderValue> {
        let challenge = match self.place {
            Place::Scheme => self.name.to_string(),
            Place::Header => format!("Token header={:?}", self.name),
            Place::Cookie => format!("Cookie name={:?}", self.name),
            Place::Query => format!("Token query={:?}", self.name),
        };
        challenge.into_bytes().try_into().ok()
    }
}

/// The credential in the first source that has one.
pub(crate) fn first<'a>(
    sources: &[TokenSource],
    exchange: &'a Exchange,
) -> Result<Option<Cow<'a, str>>, Exception> {
    sources.iter().find_map(|source| source.read(exchange).transpose()).transpose()
}
