//! One text, which stands in turn for each language that a programmer writes in.

#![no_main]

mod messages;
mod openapi;
#[path = "../../../runtime/src/openapi/template.rs"]
mod openapi_paths;
mod patterns;
mod templates;

libfuzzer_sys::fuzz_target!(|text: &str| {
    axum_mvc_fuzz::run(&[
        ("patterns", &|| patterns::check(text)),
        ("messages", &|| messages::check(text)),
        ("openapi", &|| openapi::check(text)),
        ("templates", &|| templates::check(text)),
    ]);
});
