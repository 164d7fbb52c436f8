use axum_mvc::prelude::*;

#[exception_handler]
fn failed(problem: &Problem) -> String {
    problem.to_string()
}

fn main() {
    let _ = failed;
}
