//! Which mapping a request reaches, and what it is told when none takes it.

mod composition;
mod conditions;
mod cross_origin;
mod direct;
mod echo;
mod fallback;
mod linear_scan;
mod media_types;
mod methods;
mod mistakes;
mod patterns;
mod property;
mod protocol;
mod ranking;
mod scenarios;
mod serving;
mod trailing_slash;
