//! The one shape of every error.

use axum_mvc::prelude::*;
use serde_json::{Value, json};

pub struct ErrorBodies;

#[controller_advice]
impl ErrorBodies {
    #[exception_handler]
    fn restyle(problem: &Problem) -> (StatusCode, Value) {
        let (status, messages) = match problem.faults() {
            [] => (problem.status(), vec![problem.message().to_owned()]),
            faults => {
                (StatusCode::UNPROCESSABLE_ENTITY, faults.iter().map(ToString::to_string).collect())
            }
        };
        (status, json!({ "errors": { "body": messages } }))
    }
}
