use std::borrow::Cow;

use axum::http::header::COOKIE;
use cookie::Cookie;
use percent_encoding::percent_decode_str;

use super::Exchange;

impl Exchange {
    /// The first cookie of this name, unquoted and percent-decoded, if it is text.
    pub fn cookie(&self, name: &str) -> Option<Cow<'_, str>> {
        self.cookies().find(|(own, _)| *own == name)?.1
    }

    /// Each pair stands alone, so a neighbour's malformed cookie hides nothing. A value that is
    /// not UTF-8 is `None`.
    pub(crate) fn cookies(&self) -> impl Iterator<Item = (&str, Option<Cow<'_, str>>)> {
        let lines = self.head.headers.get_all(COOKIE).iter();
        lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b';')).filter_map(|pair| {
            let text = pair.utf8_chunks().next()?.valid();
            let cookie = Cookie::parse(text).ok()?;
            let value = cookie.value_raw()?;
            let unquoted = value.strip_prefix('"').and_then(|value| value.strip_suffix('"'));
            let decoded = percent_decode_str(unquoted.unwrap_or(value)).decode_utf8().ok();
            Some((cookie.name_raw()?, decoded.filter(|_| text.len() == pair.len())))
        })
    }
}
