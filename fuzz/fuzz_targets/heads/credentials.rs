//! Only the right credential lets a caller in, and a signed token means what it says.

use std::sync::LazyLock;

use axum::{Router, http::Request};
use axum_mvc::{
    ApiKey, Basic, Identity, MemoryRevocations, TokenSource,
    jsonwebtoken::{Algorithm, EncodingKey, crypto::sign},
    prelude::*,
};
use axum_mvc_fuzz::{contains, send};
use base64::{
    Engine,
    engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD},
};
use serde_json::Value;

const SECRET: &[u8] = b"thirty-two bytes or more of a secret";

#[request_mapping("/", method = [GET, POST])]
#[secured]
fn caller(exchange: &mut Exchange) -> String {
    exchange.caller().unwrap().name().to_owned()
}

fn guarded(authenticator: impl Authenticator) -> Router {
    let app = App::new().routes(routes![caller]).trusted_origins(["https://app.test"]);
    app.authenticator(authenticator).build().unwrap()
}

static KEYS: LazyLock<Router> = LazyLock::new(|| {
    let sources = [TokenSource::bearer(), TokenSource::cookie("k"), TokenSource::query("k")];
    guarded(ApiKey::new([("K1", Identity::new("key"))]).read_from(sources))
});

/// The lookup refuses with the name that it was asked for, which also spares a hash.
static BASIC: LazyLock<Router> = LazyLock::new(|| {
    guarded(Basic::<Identity>::new("fuzz", |name: String| async move {
        assert!(!name.contains(|c: char| c.is_control() || c == ':'));
        Err(Unauthenticated::new(format!("looked up <{name}>")).into())
    }))
});

static TOKENS: LazyLock<Router> = LazyLock::new(|| {
    let jwt = Jwt::hs256(SECRET).unwrap().cache(0).allow_padding().split_roles(',');
    guarded(jwt.role_claims(["roles", "a.b.scp"]).revocations(MemoryRevocations::default()))
});

pub fn check(first: &[u8], second: &[u8]) {
    places(first, second);
    basic(first);
    token(first, second);
}

fn authorized(router: &Router, scheme: &str, rest: &[u8]) -> Option<axum_mvc_fuzz::Reply> {
    send(router, Request::get("/").header("authorization", [scheme.as_bytes(), rest].concat()), ())
}

fn places(first: &[u8], second: &[u8]) {
    if let Some(reply) = authorized(&KEYS, "", first) {
        let words = first.split(|byte| b" \t".contains(byte)).filter(|word| !word.is_empty());
        let is_right = matches!(words.collect::<Vec<_>>()[..],
            [scheme, b"K1"] if scheme.eq_ignore_ascii_case(b"bearer") && first.starts_with(scheme));
        reply.among(&[if is_right { 200 } else { 401 }]);
    }
    let head = Request::get(&*[b"/?", first].concat()).header("cookie", second);
    if send(&KEYS, head, ()).is_some_and(|reply| reply.among(&[200, 400, 401]).status == 200) {
        assert!([first, second].iter().any(|line| contains(line, "k1") || line.contains(&b'%')));
    }
    let head = Request::post("/").header("cookie", "k=K1").header("host", second);
    if send(&KEYS, head.header("origin", first), ())
        .is_some_and(|reply| reply.among(&[200, 403]).status == 200)
    {
        let [origin, own] =
            [first, second].map(|line| String::from_utf8_lossy(line).to_ascii_lowercase());
        let (scheme, host) = origin.split_once("://").unwrap();
        // Either side may spell out the scheme's default port.
        let port = match scheme {
            "http" => ":80",
            "https" => ":443",
            _ => "",
        };
        let [host, own] = [host, &own].map(|host| host.strip_suffix(port).unwrap_or(host));
        assert!(host == own || (scheme, host) == ("https", "app.test"));
    }
}

fn basic(line: &[u8]) {
    authorized(&BASIC, "Basic ", line).map(|reply| reply.among(&[401]));
    let reply = authorized(&BASIC, "basic ", STANDARD.encode(line).as_bytes()).unwrap();
    if let Some((name, _)) = str::from_utf8(line).ok().and_then(|text| text.split_once(':'))
        && !name.contains(char::is_control)
    {
        assert_eq!(reply.among(&[401]).json()["detail"], format!("looked up <{name}>"));
    }
}

fn token(header: &[u8], payload: &[u8]) {
    authorized(&TOKENS, "Bearer ", header).map(|reply| reply.among(&[401]));

    let signed = [header, payload].map(|part| URL_SAFE_NO_PAD.encode(part)).join(".");
    let key = EncodingKey::from_secret(SECRET).unwrap();
    let token = format!("{signed}.{}", sign(signed.as_bytes(), &key, Algorithm::HS256).unwrap());
    let reply = authorized(&TOKENS, "Bearer ", token.as_bytes()).unwrap().among(&[200, 401]);
    if reply.status == 200 {
        let claims: Value = serde_json::from_slice(payload).unwrap();
        assert!(contains(header, "HS256") || header.contains(&b'\\'));
        assert!(claims["exp"].as_f64().unwrap() > 1e9 && claims.get("aud").is_none());
        let subject = &claims["sub"];
        assert_eq!(reply.body, subject.as_str().map_or_else(|| subject.to_string(), String::from));
        for forged in [format!("{signed}."), format!("{signed}A{}", &token[signed.len()..])] {
            authorized(&TOKENS, "Bearer ", forged.as_bytes()).unwrap().among(&[401]);
        }
    }
}
