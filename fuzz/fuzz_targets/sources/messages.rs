//! A `.ftl` text or a language tag is refused at build, at a line that it has, or else it is served.

use std::{panic, sync::Once};

use axum::http::Request;
use axum_mvc::{Locale, Messages, prelude::*};
use axum_mvc_fuzz::send;

#[get_mapping("/")]
fn translated(locale: Locale) -> String {
    [locale.t("a.b"), locale.t_with("a", &[("n", &1), ("s", &"x")]), locale.t("last")].concat()
}

/// libFuzzer's hook aborts at any panic, even at those of Fluent's formatter, which the library catches.
fn allow_caught_panics() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if !info.location().is_some_and(|at| at.file().contains("fluent-bundle")) {
            abort(info);
        }
    }));
}

pub fn check(text: &str) {
    static HOOK: Once = Once::new();
    HOOK.call_once(allow_caught_panics);
    let (tag, rest) = text.split_once('\n').unwrap_or((text, ""));
    for (tag, source) in [("en", text), (tag, rest)] {
        let messages = Messages::new(tag).add(tag, format!("{source}\nlast = end"));
        match App::new().routes(routes![translated]).messages(messages).build() {
            Ok(router) => {
                assert!(send(&router, Request::get("/"), ()).unwrap().ok().ends_with("end"));
            }
            Err(error) => {
                let lines = error.faults().filter_map(|fault| {
                    let (before, _) = fault.split_once(" is malformed")?;
                    before.rsplit_once("`: line ")?.1.parse::<usize>().ok()
                });
                let last = source.matches(['\r', '\n']).count() + 2;
                assert!(lines.max() <= Some(last) || text.contains("malformed"), "{error}");
            }
        }
    }
}
