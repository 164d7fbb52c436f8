//! The JSON API.

mod accounts;
mod employees;
mod reports;
mod rules;

pub use accounts::Accounts;
pub use employees::Employees;
pub use reports::Reports;
pub use rules::Rules;
