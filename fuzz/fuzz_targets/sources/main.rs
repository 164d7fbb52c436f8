//! One text, which stands in turn for each language that a programmer writes in.

#![no_main]

mod messages;
#[path = "../../../runtime/src/openapi/template.rs"]
mod openapi;
mod patterns;
mod templates;

libfuzzer_sys::fuzz_target!(|text: &str| {
    patterns::check(text);
    messages::check(text);
    templates::check(text);
});
