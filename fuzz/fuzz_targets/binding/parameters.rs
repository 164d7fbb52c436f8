//! Names and values bind alike from a query, a form and a multipart body, and whether or not serde
//! hides the types of the fields.

use axum::http::Request;
use axum_mvc_fuzz::{contains, encoded, send};
use percent_encoding::percent_decode;

use crate::routes::{ROUTER, assert_alike, post};

const FORM: &str = "application/x-www-form-urlencoded";

pub fn check(form: &[u8]) {
    post("/tree", FORM, form.to_vec());
    post("/tagged", FORM, form.to_vec());
    post("/sections", FORM, form.to_vec());
    let head = Request::post(&*[b"/named/v;", form, b"?", form].concat()).header("x-list", form);
    send(&ROUTER, head, ()).map(|reply| reply.among(&[200, 400, 404]));

    // A form may name its charset, and one that is JSON is refused as such.
    let form = [b"_=&", form].concat();
    let Some(pairs) = pairs(&form).filter(|_| !contains(&form, "charset")) else { return };
    let plain = post("/plain", FORM, form.clone());
    let mut buffered = vec![post("/flattened", FORM, form.clone())];
    if !pairs.iter().any(|(name, _)| name.contains('k')) {
        buffered.push(post("/tagged", FORM, [&form[..], b"&k=a"].concat()));
    }
    // Where a name does not fit the type, a buffer may refuse what a plain struct passes over.
    let is_regular = pairs.iter().all(|(name, _)| is_regular(name));
    for reply in buffered.iter().filter(|reply| is_regular || reply.status == 200) {
        assert_alike(&plain, reply);
    }
    // A name with no `=` is a flag, which the others below do not spell.
    if form.split(|&byte| byte == b'&').any(|pair| !pair.is_empty() && !pair.contains(&b'=')) {
        return;
    }

    let query = pairs.iter().map(|(name, value)| format!("{}={}&", encoded(name), encoded(value)));
    assert_alike(&plain, &post(&format!("/plain?{}", query.collect::<String>()), FORM, ()));

    let fits = |(name, value): &(String, String)| {
        !name.contains(|c: char| c.is_control() || "\"\\%".contains(c))
            && !value.contains("--B")
            && !value.starts_with('\u{feff}')
    };
    if pairs.iter().all(fits) {
        let parts = pairs.iter().map(|(name, value)| {
            format!("--B\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{value}\r\n")
        });
        let body = parts.collect::<String>() + "--B--\r\n";
        assert_alike(&plain, &post("/plain", "multipart/form-data; boundary=B", body));
    }
}

fn is_regular(name: &str) -> bool {
    !name.contains(['.', '['])
        || ["l[]", "l[0]", "l[1]", "m[a]", "m[b]", "m.a", "m[a][0]", "o.n", "o.s"].contains(&name)
}

/// `None` unless all are UTF-8.
fn pairs(form: &[u8]) -> Option<Vec<(String, String)>> {
    let form = str::from_utf8(form).ok()?.replace('+', " ");
    let decoded = |text: &str| Some(percent_decode(text.as_bytes()).decode_utf8().ok()?.into());
    let pairs = form.split('&').filter(|pair| !pair.is_empty());
    let pairs = pairs.map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    pairs.map(|(name, value)| decoded(name).zip(decoded(value))).collect()
}
