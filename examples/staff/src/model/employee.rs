use garde::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Day;

/// An entry of the directory.
#[derive(Serialize, JsonSchema, sqlx::FromRow)]
pub struct Employee {
    pub id: i64,
    pub name: String,
    pub email: String,
    pub department: String,
    #[sqlx(try_from = "String")]
    pub hired_on: Day,
    pub has_photo: bool,
}

/// What is given to create or change an employee.
#[derive(Serialize, Deserialize, JsonSchema, Validate)]
pub struct EmployeeInput {
    #[garde(custom(short_text))]
    #[schemars(length(min = 1, max = 80))]
    pub name: String,
    #[garde(email)]
    pub email: String,
    #[garde(custom(short_text))]
    #[schemars(length(min = 1, max = 80))]
    pub department: String,
    #[garde(skip)]
    pub hired_on: Day,
}

fn short_text(text: &str, (): &()) -> garde::Result {
    let is_short = text.chars().count() <= 80;
    let short = if is_short { Ok(()) } else { Err("must have at most 80 characters") };
    filled(text).and(short).and(one_line(text)).map_err(garde::Error::new)
}

pub fn filled(text: &str) -> Result<(), &'static str> {
    if text.trim().is_empty() { Err("is required") } else { Ok(()) }
}

pub fn one_line(text: &str) -> Result<(), &'static str> {
    match text.trim().contains(char::is_control) {
        true => Err("must be one line, with no control characters"),
        false => Ok(()),
    }
}

/// A department, and how many work there.
#[derive(Clone, Serialize, JsonSchema, sqlx::FromRow)]
pub struct Department {
    pub name: String,
    pub headcount: i64,
}
