//! The request in flight, and everything that travels with it.

mod address;
mod attributes;
mod body;
mod caller;
mod context;
mod cookies;
mod handler;
mod http2;
mod origin;
mod parameters;
mod path;
mod prefix;
mod proxies;
mod settings;
mod shutdown;
mod variables;

use std::{any::Any, borrow::Cow, fmt, mem, sync::Arc};

pub(crate) use address::Networks;
pub use attributes::{AttributeKey, AttributeName, RequestAttributes};
pub(crate) use attributes::{Attributes, Shared};
use axum::{
    body::Body,
    extract::Request,
    http::{Extensions, HeaderMap, Method, Uri, Version, header, request::Parts},
    response::Response,
};
#[cfg(feature = "multipart")]
pub(crate) use body::unreadable;
pub(crate) use body::{Payload, too_large};
pub(crate) use caller::{Authentication, Grants};
pub use caller::{Caller, Identity, Principal};
pub use context::RequestContext;
pub use handler::HandlerInfo;
pub(crate) use handler::{Automatic, RouteInfo};
pub use origin::Origin;
pub(crate) use origin::PublicUrl;
pub use parameters::Parameters;
pub(crate) use parameters::{Loaded, Marks};
pub(crate) use path::{MatchedSegments, Segments, decode, segments};
pub use proxies::ForwardedHeader;
pub(crate) use proxies::Proxies;
pub use settings::Limits;
pub(crate) use settings::Settings;
pub(crate) use shutdown::ServerInfo;
pub use shutdown::Shutdown;
pub(crate) use variables::Variables;

use crate::error::{Exception, NoMapping, RequestLine};

/// The request in flight, as interceptors, authenticators and resolvers see it.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// struct Log;
///
/// impl Interceptor for Log {
///     async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
///         let caller = exchange.caller().map_or("a guest", |caller| caller.name());
///         println!("{caller:?} calls {}", exchange.handler()?.pattern());
///         exchange.set_attribute("logged", true);
///         Ok(Flow::Continue)
///     }
/// }
/// ```
pub struct Exchange {
    pub(crate) head: Parts,
    pub(crate) body: Payload,
    pub(crate) data: RequestData,
}

/// What the library knows of a request. It rides in the request's extensions wherever the
/// request passes through a tower layer or an axum extractor.
#[derive(Clone, Default)]
pub(crate) struct RequestData {
    pub(crate) route: Option<Arc<RouteInfo>>,
    pub(crate) variables: Variables,
    pub(crate) parameters: Parameters,
    pub(crate) attributes: Attributes,
    pub(crate) authentication: Authentication,
    /// The state of the modules above this one, by type.
    pub(crate) locals: Extensions,
}

impl Exchange {
    #[inline]
    pub(crate) fn new(request: Request) -> Self {
        let (mut head, body) = request.into_parts();
        let data = head.extensions.remove().unwrap_or_else(|| {
            if head.version >= Version::HTTP_2 {
                http2::add_implied_headers(&mut head);
            }
            RequestData::default()
        });
        Self { head, body: Payload::new(body), data }
    }

    pub(crate) fn into_request(mut self) -> Request {
        self.head.extensions.insert(self.data);
        Request::from_parts(self.head, self.body.take())
    }

    /// A second exchange that takes the body along, and leaves this one able to answer an error.
    pub(crate) fn fork(&mut self) -> Self {
        Self { head: self.head.clone(), body: self.body.fork(), data: self.data.clone() }
    }

    /// Moves the whole exchange out, and leaves an empty one.
    pub(crate) fn take(&mut self) -> Self {
        mem::replace(self, Self::new(Request::new(Body::empty())))
    }

    /// Lends the head to an axum extractor, with what the library knows in its extensions.
    pub(crate) fn lend_head(&mut self) -> LentHead<'_> {
        self.head.extensions.insert(mem::take(&mut self.data));
        LentHead(self)
    }

    /// The request's method.
    pub fn method(&self) -> &Method {
        &self.head.method
    }

    /// The request's URI, relative to the `App`: without the prefix of a `nest`.
    pub fn uri(&self) -> &Uri {
        &self.head.uri
    }

    /// The request's headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.head.headers
    }

    /// The whole request head.
    pub fn head(&self) -> &Parts {
        &self.head
    }

    /// The request head, to change. That does not change which mapping was chosen.
    pub fn head_mut(&mut self) -> &mut Parts {
        &mut self.head
    }

    /// The first header of this name, if it is text.
    pub fn header(&self, name: impl header::AsHeaderName) -> Option<&str> {
        str::from_utf8(self.head.headers.get(name)?.as_bytes()).ok()
    }

    /// The handler that was chosen.
    ///
    /// # Errors
    /// The reason that there is none, which only an interceptor meets that is early, runs once per
    /// request, or is in an [`InterceptLayer`](crate::InterceptLayer) outside an `App`.
    pub fn handler(&self) -> Result<&HandlerInfo, NoMapping> {
        self.handler_info().ok_or_else(|| {
            self.data.locals.get::<NoMapping>().cloned().unwrap_or_else(NoMapping::not_found)
        })
    }

    #[inline]
    pub(crate) fn handler_info(&self) -> Option<&HandlerInfo> {
        self.data.route.as_ref()?.handler.as_deref()
    }

    /// The decoded value of a path or host variable.
    pub fn path_variable(&self, name: &str) -> Option<&str> {
        self.path_variables().find(|(own, _)| *own == name).map(|(_, value)| value)
    }

    /// All path and host variables, as names and decoded values.
    pub fn path_variables(&self) -> impl Iterator<Item = (&str, &str)> {
        self.data.variables.iter(self.handler_info().map_or(&[], |handler| &handler.variables))
    }

    /// The attribute of this name, if it is a `T`.
    pub fn attribute<T: Any>(&self, name: impl AttributeName<T>) -> Option<&T> {
        self.data.attributes.get(&name.into_name())?.downcast_ref()
    }

    /// Sets an attribute, for `#[request_attribute]` parameters and [`RequestContext`].
    pub fn set_attribute<T: Any + Send + Sync>(&mut self, name: impl AttributeName<T>, value: T) {
        self.data.attributes.set(name.into_name(), Arc::new(value));
    }

    /// The caller, once the access check has found one.
    pub fn caller(&self) -> Option<&Caller> {
        self.data.authentication.caller()
    }

    /// The caller and the attributes as they are now. [`RequestContext::scope`] lets an
    /// interceptor call guarded services with them.
    pub fn context(&self) -> RequestContext {
        RequestContext {
            authentication: self.data.authentication.clone(),
            attributes: self.data.attributes.clone(),
        }
    }

    /// The host and port that the request names. An absolute URI, as in HTTP/2, beats `Host`.
    pub(crate) fn authority(&self) -> Option<&str> {
        let from_uri = self.head.uri.authority().map(|authority| authority.as_str());
        from_uri.or_else(|| self.header(header::HOST))
    }

    pub(crate) fn host(&self) -> Option<Cow<'_, str>> {
        let authority = self.authority()?;
        let host = match authority.rsplit_once(':') {
            Some((host, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => host,
            _ => authority,
        };
        let host = host.strip_suffix('.').unwrap_or(host);
        let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._".contains(&byte);
        host.bytes().all(plain).then(|| match host.bytes().any(|byte| byte.is_ascii_uppercase()) {
            true => host.to_ascii_lowercase().into(),
            false => host.into(),
        })
    }

    /// What an error answers with no exception handler.
    pub(crate) fn own_response(&self, error: Exception) -> (Response, Exception) {
        error.own_response_at(&self.settings().errors, Some(self.request_line()))
    }

    pub(crate) fn request_line(&self) -> RequestLine<'_> {
        RequestLine {
            method: self.method().as_str(),
            path: self.original_uri().path(),
            route: self.handler_info().map(HandlerInfo::pattern),
            id: self.attribute::<String>("request_id").map(String::as_str),
        }
    }

    pub(crate) fn settings(&self) -> &Settings {
        self.data.route.as_ref().map_or_else(|| Settings::standalone(), |route| &route.settings)
    }
}

/// Takes the library's knowledge back out when dropped, so also after a panic or a disconnect.
pub(crate) struct LentHead<'a>(pub(crate) &'a mut Exchange);

impl Drop for LentHead<'_> {
    fn drop(&mut self) {
        self.0.data = self.0.head.extensions.remove().unwrap_or_default();
    }
}

/// Shows neither headers nor query, which may hold credentials.
impl fmt::Debug for Exchange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exchange")
            .field("method", self.method())
            .field("path", &self.uri().path())
            .field("caller", &self.caller())
            .finish_non_exhaustive()
    }
}
