//! One text, which stands in turn for a query, a form, JSON, a multipart body, the values of a link
//! and the languages that a client asks for.

#![no_main]

mod json;
mod languages;
mod links;
mod multipart;
mod parameters;
mod routes;
mod rules;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    axum_mvc_fuzz::run(&[
        ("parameters", &|| parameters::check(input)),
        ("json", &|| json::check(input)),
        ("multipart", &|| multipart::check(input)),
        ("rules", &|| rules::check(input)),
        ("links", &|| links::check(input)),
        ("languages", &|| languages::check(input)),
    ]);
});
