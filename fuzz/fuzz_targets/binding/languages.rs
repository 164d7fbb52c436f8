//! Whatever a request asks for, it gets one of the application's languages, and faults in that.

use std::sync::LazyLock;

use axum::{Router, http::Request};
use axum_mvc::{Messages, prelude::*};
use axum_mvc_fuzz::{contains, encoded, send};

#[get_mapping("/")]
fn needy(#[request_param] _n: u8) {}

static ROUTER: LazyLock<Router> = LazyLock::new(|| {
    let add = |all: Messages, tag| all.add(tag, format!("fault-required = in {tag}"));
    let messages = ["en", "de", "de-CH", "pt-BR"].into_iter().fold(Messages::new("en"), add);
    App::new().routes(routes![needy]).messages(messages).build().unwrap()
});

fn language(query: &str, header: &str, line: &[u8]) -> Option<String> {
    let reply = send(&ROUTER, Request::get(format!("/?{query}")).header(header, line), ())?;
    let tag = reply.header("content-language").unwrap();
    assert_eq!(reply.json()["errors"][0]["message"], format!("in {tag}"));
    assert!(reply.header("set-cookie").is_none_or(|set| set.starts_with(&format!("lang={tag};"))));
    Some(tag.to_owned())
}

pub fn check(line: &[u8]) {
    let switched = language(&format!("lang={}", encoded(line)), "cookie", b"lang=en").unwrap();
    let Some(accepted) = language("", "accept-language", line) else { return };
    for tag in [&switched, &accepted] {
        assert!(tag == "en" || contains(line, &tag[..2]), "{tag}");
    }
    assert_eq!(language("", "accept-language", &line.to_ascii_uppercase()).unwrap(), accepted);

    // A malformed range hides no other.
    if !["de", "pt", "en", "*"].iter().any(|word| contains(line, word))
        && line.iter().filter(|&&byte| byte == b',').count() < 30
    {
        let followed = [line, b", pt;q=0.001"].concat();
        assert_eq!(language("", "accept-language", &followed).unwrap(), "pt-BR");
    }
}
