//! What a handler or an exception handler answers with.

use super::problem;
use crate::{
    app::{Role, Spec},
    description::{DescribedType, Description, PROBLEM, Position, ResponseDoc, SchemaFn},
};

#[derive(Clone)]
pub(super) struct Body {
    pub(super) media: String,
    pub(super) schema: Option<SchemaFn>,
}

/// A status and its body, if it has one.
#[derive(Clone)]
pub(super) struct Answer {
    /// `None` where only the running code knows.
    pub(super) status: Option<u16>,
    pub(super) body: Option<Body>,
}

impl Answer {
    pub(super) fn problem(status: Option<u16>) -> Self {
        Self::inferred(ResponseDoc { status, media: PROBLEM, schema: None })
    }

    pub(super) fn inferred(ResponseDoc { status, media, schema }: ResponseDoc) -> Self {
        let schema = if media == PROBLEM { Some(problem::SCHEMA) } else { schema };
        Self { status, body: (!media.is_empty()).then(|| Body { media: media.to_owned(), schema }) }
    }

    pub(super) fn is_problem(&self) -> bool {
        self.body.as_ref().is_some_and(|body| body.media == PROBLEM)
    }

    pub(super) fn is_error(&self) -> bool {
        self.status.is_some_and(|status| status >= 400)
    }
}

pub(super) fn described(description: &Description) -> Vec<Answer> {
    let bodies = &description.response_bodies;
    let with_body = bodies.iter().map(|(status, own)| {
        let schema = own.schema.or((own.media == PROBLEM).then_some(problem::SCHEMA));
        Answer {
            status: Some(status.as_u16()),
            body: Some(Body { media: own.media.clone(), schema }),
        }
    });
    let statuses = description.responses.iter().map(|(status, _)| status);
    let others =
        statuses.filter(|status| bodies.iter().all(|(own, _)| own != *status)).map(|status| {
            match status.as_u16() {
                status @ 400.. => Answer::problem(Some(status)),
                status => Answer { status: Some(status), body: None },
            }
        });
    with_body.chain(others).collect()
}

/// What the function's value can be, from its type and from what that says of itself.
pub(super) fn returned(function: &Spec, types: &[DescribedType]) -> Vec<Answer> {
    let Some(doc) = &function.doc else { return Vec::new() };
    let own = types.iter().find(|own| own.position == Position::Answer);
    let mut answers = own.map(|own| described(&own.description)).unwrap_or_default();
    let inferred = Answer::inferred(doc.answer.response);
    let is_catcher = !matches!(function.role, Role::Handler);
    if inferred.status.is_some() {
        // The library knows the type, and with that more than a body with no schema says.
        answers.retain(|answer| {
            answer.status != inferred.status
                || answer.body.as_ref().is_some_and(|body| body.schema.is_some())
        });
        if answers.iter().all(|answer| answer.status != inferred.status) {
            answers.insert(0, inferred);
        }
    } else if answers.iter().all(|answer| answer.is_error() && !is_catcher) {
        answers.insert(0, inferred);
    }
    for answer in &mut answers {
        if doc.answer.chooses_status && !answer.is_error() {
            answer.status = None;
        }
        if let (Some(declared), Some(200) | None) = (function.status, answer.status) {
            answer.status = Some(declared.as_u16());
        }
    }
    answers
}
