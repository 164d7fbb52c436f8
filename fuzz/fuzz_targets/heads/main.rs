//! Two lines, which stand in turn for each part of a request's head.

#![no_main]

mod accept;
mod conditions;
mod cookies;
mod credentials;
mod paths;
mod proxies;
mod request_ids;
mod server;
mod sessions;
mod test_client;

use axum_mvc_fuzz::lines;
use server::exchange;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [first, second] = lines(input);
    axum_mvc_fuzz::run(&[
        ("accept", &|| accept::check(first)),
        ("conditions", &|| conditions::check(first, second)),
        ("cookies", &|| cookies::check(first)),
        ("credentials", &|| credentials::check(first, second)),
        ("paths", &|| paths::check(first, second)),
        ("proxies", &|| proxies::check(first, second)),
        ("request_ids", &|| request_ids::check(first, second)),
        ("server", &|| server::check(input)),
        ("sessions", &|| sessions::check(first, second)),
        ("test_client", &|| test_client::check(first, second)),
    ]);
});
