//! From a request to a handler's arguments.

mod attributes;
mod bodies;
mod extract;
mod headers;
mod limits;
mod nested;
mod options;
mod round_trip;
mod scenarios;
mod support;
mod uploads;
mod validation;
mod values;
