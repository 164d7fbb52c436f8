//! Turning sessions on, and tying `SessionAuth` to them.

use super::{
    App, Mistakes, Spec,
    members::{Supplier, takes_session},
};
use crate::{
    pipeline::{Function, sessions::watch},
    response::LocalRedirect,
    security::Registered,
};

impl App {
    /// Turns sessions on.
    #[cfg(feature = "sessions")]
    #[track_caller]
    pub fn sessions(self, sessions: crate::Sessions) -> Self {
        Self { sessions: Some((sessions.into(), super::Place::here())), ..self }
    }

    /// The handler, which another site cannot make use a session.
    pub(super) fn with_sessions(&self, handler: &Spec, suppliers: &[Supplier<'_>]) -> Function {
        match self.sessions {
            Some(_) => watch(handler.function(), takes_session(handler, suppliers)),
            None => handler.function(),
        }
    }

    /// No mistake, since a `SessionManagerLayer` around the router also gives a `Session`.
    pub(super) fn warn_without_sessions(&self, function: &super::Spec) {
        let what = match (function.needs.takes_session, function.needs.gives_flash) {
            _ if self.sessions.is_some() => return,
            (_, true) => "returns a `Flash`",
            (true, _) => "takes a `Session`",
            _ => return,
        };
        let (name, place) = (function.name, function.place);
        tracing::warn!(
            "{}:{}: `{name}` {what}, and the App has no sessions; add App::sessions",
            place.file,
            place.line
        );
    }

    /// The authenticators, of which those that read the session now know how its id travels.
    pub(super) fn authenticators_with_sessions(&self, mistakes: &mut Mistakes) -> Vec<Registered> {
        let sessions = self.sessions.as_ref();
        let source =
            sessions.and_then(|(sessions, place)| mistakes.keep(*place, sessions.source()));
        let mut list = Vec::new();
        for (mut registered, place) in self.authenticators.iter().cloned() {
            if let Some(Some(page)) = &registered.session
                && LocalRedirect::checked(page).is_none()
            {
                let message = format!(
                    "the login page `{page}` is not a path of the App; write it like /login"
                );
                mistakes.add(place, message);
            }
            match &source {
                _ if registered.session.is_none() => {}
                Some(source) => {
                    (registered.challenge, registered.sources) =
                        (source.challenge(), vec![source.clone()])
                }
                None => mistakes.add(place, "SessionAuth needs sessions; add App::sessions"),
            }
            list.push(registered);
        }
        list
    }
}
