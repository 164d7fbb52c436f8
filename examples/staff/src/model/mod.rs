//! The values that the API, the pages and the store share.

mod day;
mod employee;
mod form;
mod photo;
mod search;

use axum_mvc::prelude::*;
pub use day::Day;
pub use employee::{Department, Employee, EmployeeInput};
pub use form::{EmployeeForm, Workday};
pub use photo::Photo;
use schemars::JsonSchema;
pub use search::{Page, Paging, Search};
use serde::Serialize;

/// An account, with what its roles allow.
#[derive(Clone, Serialize, JsonSchema, Principal)]
pub struct User {
    pub id: i64,
    pub username: String,
    /// The employee whose account this is.
    pub employee_id: Option<i64>,
    pub roles: Vec<String>,
    pub permissions: Vec<String>,
}

/// One request, as the audit trail keeps it.
#[derive(Debug, Serialize, JsonSchema, sqlx::FromRow)]
pub struct Action {
    pub caller: Option<String>,
    pub method: String,
    /// The pattern that matched, if one did.
    pub route: Option<String>,
    /// The id in the path.
    pub record: Option<i64>,
    pub status: u16,
}

/// An action, and when it ended.
#[derive(Serialize, JsonSchema, sqlx::FromRow)]
pub struct AuditEntry {
    pub at: String,
    #[serde(flatten)]
    #[sqlx(flatten)]
    pub action: Action,
}
