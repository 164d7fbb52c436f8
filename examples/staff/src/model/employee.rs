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

/// What is given to create or change an employee, as JSON or in the form.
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
    if text.trim().is_empty() {
        Err(garde::Error::new("is required"))
    } else if text.chars().count() > 80 {
        Err(garde::Error::new("must have at most 80 characters"))
    } else if text.trim().contains(char::is_control) {
        Err(garde::Error::new("must be one line, with no control characters"))
    } else {
        Ok(())
    }
}

/// A department, and how many work there.
#[derive(Clone, Serialize, JsonSchema, sqlx::FromRow)]
pub struct Department {
    pub name: String,
    pub headcount: i64,
}
