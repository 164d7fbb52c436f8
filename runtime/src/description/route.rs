//! What an interceptor or a type says of a route.

use std::{fmt, sync::Arc};

use axum::http::{HeaderName, Method, StatusCode};

use super::body::DescribedBody;
use crate::{error::Source, exchange::HandlerInfo};

/// One method and pattern of one handler, for [`Interceptor::describe_route`](crate::Interceptor::describe_route)
/// and [`Describe`](crate::Describe) to add to. What it is told goes into the route table and OpenAPI, and changes no answer.
///
/// ```
/// use axum_mvc::{Description, Source, axum::http::header, prelude::*};
///
/// struct Cost(u32);
/// struct Quota;
///
/// impl Interceptor for Quota {
///     fn describe_route(&self, route: &mut Description) {
///         if route.handler().is_built_in() {
///             return;
///         }
///         let Some(&Cost(cost)) = route.handler().meta() else {
///             route.mistake("has no cost; add #[meta(Cost(…))]");
///             return;
///         };
///         route
///             .label(format!("Quota({cost})"))
///             .required_parameter(Source::Header, "X-Account", "Whose quota is charged.")
///             .response(StatusCode::TOO_MANY_REQUESTS, "The quota is used up.")
///             .response_header(StatusCode::TOO_MANY_REQUESTS, header::RETRY_AFTER, "Seconds to wait.");
///     }
/// }
///
/// #[get_mapping("/report")]
/// #[meta(Cost(10))]
/// async fn report() {}
///
/// let table = App::new().routes(routes![report]).interceptor(Quota).route_table()?;
/// assert_eq!(table.rows()[0].interceptors, ["Quota(10)"]);
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
pub struct Description {
    handler: Arc<HandlerInfo>,
    method: Option<Method>,
    pub(crate) label: Option<String>,
    pub(crate) responses: Vec<(StatusCode, String)>,
    pub(crate) response_bodies: Vec<(StatusCode, DescribedBody)>,
    pub(crate) request_bodies: Vec<DescribedBody>,
    /// With no status, a header is on every response.
    pub(crate) headers: Vec<(Option<StatusCode>, HeaderName, String)>,
    pub(crate) parameters: Vec<DescribedParameter>,
    pub(crate) mistakes: Vec<String>,
    #[cfg(feature = "openapi")]
    pub(crate) extracted: super::extractors::Extracted,
}

#[cfg_attr(not(feature = "openapi"), allow(dead_code))]
pub(crate) struct DescribedParameter {
    pub(crate) source: Source,
    pub(crate) name: String,
    pub(crate) required: bool,
    pub(crate) text: String,
}

impl Description {
    pub(crate) fn new(handler: Arc<HandlerInfo>, method: Option<Method>) -> Self {
        Self {
            handler,
            method,
            label: None,
            responses: Vec::new(),
            response_bodies: Vec::new(),
            request_bodies: Vec::new(),
            headers: Vec::new(),
            parameters: Vec::new(),
            mistakes: Vec::new(),
            #[cfg(feature = "openapi")]
            extracted: Default::default(),
        }
    }

    /// The route's handler, with its pattern and its `#[meta(…)]` values.
    pub fn handler(&self) -> &HandlerInfo {
        &self.handler
    }

    /// The route's method; `None` where the mapping takes any.
    pub fn method(&self) -> Option<&Method> {
        self.method.as_ref()
    }

    /// Shows this in the route table, in place of the interceptor's type. A type that describes
    /// itself is shown there only if it gives a label.
    pub fn label(&mut self, label: impl Into<String>) -> &mut Self {
        self.label = Some(label.into());
        self
    }

    /// Says that the route can answer with this status. A 4xx or 5xx is listed as a
    /// [`Problem`](crate::Problem), and any other as having no body, unless it is given one with
    /// [`response_body`](Self::response_body).
    pub fn response(&mut self, status: StatusCode, description: impl Into<String>) -> &mut Self {
        self.responses.push((status, description.into()));
        self
    }

    /// Says that the responses with this status have this header. With `None`, all have it.
    pub fn response_header(
        &mut self,
        status: impl Into<Option<StatusCode>>,
        name: HeaderName,
        description: impl Into<String>,
    ) -> &mut Self {
        self.headers.push((status.into(), name, description.into()));
        self
    }

    /// Says that a request may have this text in its query, a header or a cookie. Any other source
    /// is a mistake.
    pub fn parameter(
        &mut self,
        source: Source,
        name: impl Into<String>,
        description: impl Into<String>,
    ) -> &mut Self {
        let (name, text) = (name.into(), description.into());
        self.add(DescribedParameter { source, name, required: false, text })
    }

    /// As [`parameter`](Self::parameter), for one that every request must have.
    pub fn required_parameter(
        &mut self,
        source: Source,
        name: impl Into<String>,
        description: impl Into<String>,
    ) -> &mut Self {
        let (name, text) = (name.into(), description.into());
        self.add(DescribedParameter { source, name, required: true, text })
    }

    fn add(&mut self, parameter: DescribedParameter) -> &mut Self {
        if !matches!(parameter.source, Source::Query | Source::Header | Source::Cookie) {
            return self.mistake(format!(
                "is said to take `{}` from {:?}; describe it as in the query, a header or a cookie",
                parameter.name, parameter.source
            ));
        }
        self.parameters.push(parameter);
        self
    }

    /// Stops the application with a [`BuildError`](crate::BuildError) at the handler's line. The
    /// message follows the handler's name: say what is wrong, and then the remedy.
    pub fn mistake(&mut self, message: impl Into<String>) -> &mut Self {
        self.mistakes.push(message.into());
        self
    }
}

impl fmt::Debug for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Description")
            .field("handler", &self.handler)
            .field("method", &self.method)
            .finish_non_exhaustive()
    }
}
