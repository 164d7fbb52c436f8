//! What a function's parameters ask for, held against what the `App` has.

use axum::{body::Body, extract::Request};

use super::{App, Mistakes, Role, Spec, access};
use crate::{
    binding::{Named, Need},
    error::{BindErrors, Exception, Source},
    exchange::{Exchange, Settings},
    pipeline::views::has_template,
    security::Registered,
};

/// The error from binding a parameter on a request that has nothing.
pub(crate) fn on_empty_request(
    named: &Named,
    trial: fn(&mut Exchange, &Named) -> Result<(), Exception>,
) -> Option<BindErrors> {
    trial(&mut Exchange::new(Request::new(Body::empty())), named).err()?.take().ok()
}

impl App {
    pub(super) fn check_function(
        &self,
        function: &Spec,
        settings: &Settings,
        authenticators: &[Registered],
        mistakes: &mut Mistakes,
    ) {
        let mut fault = |message: String| {
            mistakes.add(function.place, format!("`{}` {message}", function.name))
        };
        for need in &function.needs.list {
            match *need {
                Need::Named(named @ Named { default: Some(default), name, .. }, trial) => {
                    if let Some(errors) = on_empty_request(named, trial) {
                        fault(format!(
                            "gives `{name}` the default {default:?}, which does not bind ({errors}); correct it"
                        ));
                    }
                }
                Need::Setting { given, remedy } if !given(settings) => fault(remedy.into()),
                Need::State { of, given } if !given(settings) => {
                    fault(format!("needs a state of type `{}`; give one to App::state", of.name));
                }
                Need::Session if self.sessions.is_none() => {
                    fault("uses the session; add App::sessions".into())
                }
                Need::User { of, .. }
                    if !matches!(function.role, Role::Handler)
                        && !access::is_yielded(of, authenticators) =>
                {
                    fault(format!(
                        "takes a caller of type `{}`, which no authenticator yields; register one",
                        of.name
                    ));
                }
                _ => {}
            }
        }
        self.warn_without_sessions(function);
        let readers = function
            .needs
            .list
            .iter()
            .filter(|need| matches!(need, Need::Body { .. } | Need::RawBody))
            .count();
        if readers > 1 {
            fault("has two parameters that read the body; keep one".into());
        }
        if matches!(function.role, Role::Catcher { .. })
            && (readers > 0 || function.needs.any(|need| matches!(need, Need::Part { .. })))
        {
            fault("is an exception handler, and cannot read the body; drop that parameter".into());
        }
        let views = self.views.as_ref().map(|(views, _)| views);
        for view in function.views.iter().filter(|view| !has_template(views, view)) {
            fault(format!(
                "shows the view `{view}`, which is unknown; add the template to App::views"
            ));
        }
    }
}

/// The macros check a handler's own parameters. This also covers the fields of `Extract` types, and
/// model methods, whose optional variables may be meant for other handlers.
pub(super) fn check_variables(
    function: &Spec,
    variables: &[(String, Vec<String>)],
    mistakes: &mut Mistakes,
) {
    for need in &function.needs.list {
        let Need::Named(named, trial) = *need else { continue };
        let name = match named.source {
            Source::Path if !named.name.is_empty() => named.name,
            Source::Matrix => named.of.unwrap_or_default(),
            _ => continue,
        };
        let mut lacking = variables
            .iter()
            .filter(|(_, names)| !name.is_empty() && !names.iter().any(|own| own == name));
        let in_none =
            matches!(function.role, Role::Handler) && lacking.clone().count() == variables.len();
        if let Some((pattern, _)) =
            lacking.next().filter(|_| in_none || on_empty_request(named, trial).is_some())
        {
            let message = format!(
                "`{}` takes the path variable `{name}`, which `{pattern}` lacks; add it there or rename it",
                function.name
            );
            mistakes.add(function.place, message);
        }
    }
}
