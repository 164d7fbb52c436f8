//! Following a redirect as a browser does.

use axum::{
    body::Bytes,
    http::{Method, Request, Uri, header},
};

use super::{Reply, cookies::host};

pub(super) const MOST: usize = 10;

/// `None` unless the reply is a redirect that stays on the host.
pub(super) fn next(mut request: Request<Bytes>, reply: &Reply) -> Option<Request<Bytes>> {
    let becomes_get = match reply.status().as_u16() {
        301 | 302 => request.method() == Method::POST,
        303 => request.method() != Method::HEAD,
        307 | 308 => false,
        _ => return None,
    };
    let target = resolved(request.uri(), reply.header(header::LOCATION)?)?;
    if target.host().is_some_and(|theirs| !theirs.eq_ignore_ascii_case(&host(&reply.request))) {
        return None;
    }
    *request.uri_mut() = target;
    if becomes_get {
        (*request.method_mut(), *request.body_mut()) = (Method::GET, Bytes::new());
        request.headers_mut().remove(header::CONTENT_TYPE);
        request.headers_mut().remove(header::CONTENT_LENGTH);
    }
    Some(request)
}

/// RFC 3986, section 5.2.
fn resolved(base: &Uri, location: &str) -> Option<Uri> {
    let location = location.split('#').next()?;
    let (path, query) = location.split_at(location.find('?').unwrap_or(location.len()));
    if path.starts_with("//") {
        return format!("{}:{location}", base.scheme_str().unwrap_or("http")).parse().ok();
    }
    if path.split('/').next()?.contains(':') {
        return location.parse().ok().filter(|uri: &Uri| uri.scheme().is_some());
    }
    let whole = match path {
        "" if query.is_empty() => return Some(base.clone()),
        "" => base.path().to_owned(),
        _ if path.starts_with('/') => path.to_owned(),
        _ => format!("{}/{path}", base.path().rsplit_once('/')?.0),
    };
    let mut parts = base.clone().into_parts();
    parts.path_and_query = Some((without_dots(&whole) + query).parse().ok()?);
    Uri::from_parts(parts).ok()
}

fn without_dots(path: &str) -> String {
    let mut kept = Vec::new();
    for segment in path.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => drop(kept.pop()),
            _ => kept.push(segment),
        }
    }
    kept.extend((path.ends_with("/.") || path.ends_with("/..")).then_some(""));
    format!("/{}", kept.join("/"))
}
