//! The one shape of every error.

use axum_mvc::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;

#[derive(Serialize, JsonSchema)]
struct ErrorResponse {
    errors: Messages,
}

#[derive(Serialize, JsonSchema)]
struct Messages {
    body: Vec<String>,
}

pub struct ErrorBodies;

#[controller_advice]
impl ErrorBodies {
    #[exception_handler]
    #[response_status(422)]
    fn invalid(errors: &BindErrors) -> ErrorResponse {
        let body = errors.faults().iter().map(ToString::to_string).collect();
        ErrorResponse { errors: Messages { body } }
    }

    #[exception_handler]
    fn restyle(problem: &Problem) -> ErrorResponse {
        ErrorResponse { errors: Messages { body: vec![problem.message().to_owned()] } }
    }
}
