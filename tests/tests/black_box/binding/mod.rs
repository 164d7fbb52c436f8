//! From a request to a handler's arguments.

mod alike;
mod attributes;
mod beside_enums;
mod blanks;
mod bodies;
mod buffered;
mod buffered_forms;
mod buffered_oddities;
mod extract;
mod headers;
mod languages;
mod limits;
mod messages;
mod nested;
mod options;
mod round_trip;
mod scenarios;
mod submitted;
mod support;
mod uploads;
mod validation;
mod values;
