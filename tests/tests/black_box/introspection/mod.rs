//! What an application says about itself.

mod described;
mod document;
mod openapi;
mod page;
mod route_table;
mod span;
mod surroundings;
