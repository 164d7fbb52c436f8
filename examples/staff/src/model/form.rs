use axum_mvc::prelude::*;
use serde::{Deserialize, Serialize};

use super::{
    Day, EmployeeInput,
    employee::{filled, one_line},
};

/// The employee form. Each field is bound and checked by itself, so all faults come at once.
#[derive(Extract)]
pub struct EmployeeForm {
    #[request_param]
    #[valid(custom = |text: &String| filled(text), code = "required")]
    #[valid(custom = |text: &String| one_line(text), code = "one-line")]
    #[valid(length(max = 80))]
    name: String,
    #[request_param]
    #[valid(custom = |text: &String| address(text), code = "email")]
    email: String,
    #[request_param]
    #[valid(custom = |text: &String| filled(text), code = "required")]
    #[valid(custom = |text: &String| one_line(text), code = "one-line")]
    #[valid(length(max = 80))]
    department: String,
    #[request_param]
    hired_on: Day,
    #[request_param]
    pub office_days: Vec<Workday>,
}

/// The API's own rule, so that what the form stores can be sent back through the API.
fn address(text: &str) -> Result<(), &'static str> {
    garde::rules::email::parse_email(text).map_err(|_| "not a valid email address")
}

impl EmployeeForm {
    pub fn input(&self) -> EmployeeInput {
        EmployeeInput {
            name: self.name.clone(),
            email: self.email.clone(),
            department: self.department.clone(),
            hired_on: self.hired_on,
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(rename_all = "lowercase")]
pub enum Workday {
    Monday,
    Tuesday,
    Wednesday,
    Thursday,
    Friday,
}
