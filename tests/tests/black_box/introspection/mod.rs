//! What an application says about itself.

mod described;
mod openapi;
mod page;
mod route_table;
mod span;
mod surroundings;
