//! What an application says about itself.

mod openapi;
mod page;
mod route_table;
mod span;
mod surroundings;
