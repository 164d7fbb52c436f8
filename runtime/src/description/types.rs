//! Types that describe themselves.

use std::any::type_name;

use axum::{http::StatusCode, response::Redirect};

use super::Description;
use crate::probe::{Rank0, Rank1, Rank2};

/// A response, an error or an extractor of your own that says what it adds to a route.
///
/// It is asked at build, for each route whose handler returns it or takes it as a parameter with no
/// attribute. It may be inside a `Result`, an `Option` or a tuple of response parts.
///
/// ```
/// use axum_mvc::{Describe, Description, axum::http::header, prelude::*};
///
/// struct Csv(String);
///
/// impl IntoResponse for Csv {
///     fn into_response(self) -> Response {
///         ([(header::CONTENT_TYPE, "text/csv")], self.0).into_response()
///     }
/// }
///
/// impl Describe for Csv {
///     fn describe_route(route: &mut Description) {
///         route.response_body(StatusCode::OK, "text/csv");
///     }
/// }
///
/// #[get_mapping("/report")]
/// async fn report() -> Option<Csv> {
///     Some(Csv("name,age".into()))
/// }
/// # App::new().routes(routes![report]).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
pub trait Describe {
    /// Adds this type's responses, headers, parameters and body.
    fn describe_route(route: &mut Description);
}

impl Describe for Redirect {
    fn describe_route(route: &mut Description) {
        route
            .response(StatusCode::SEE_OTHER, "")
            .response(StatusCode::TEMPORARY_REDIRECT, "")
            .response(StatusCode::PERMANENT_REDIRECT, "");
    }
}

/// A type's [`Describe`].
#[derive(Clone, Copy)]
pub struct Describer {
    pub(crate) name: &'static str,
    pub(crate) describe: fn(&mut Description),
}

impl Describer {
    pub(crate) fn of<T>(describe: fn(&mut Description)) -> Option<Self> {
        let path = type_name::<T>().split('<').next().unwrap_or_default();
        Some(Self { name: path.rsplit("::").next().unwrap_or(path), describe })
    }
}

/// What one type says of one method of a route.
pub(crate) struct DescribedType {
    pub(crate) name: &'static str,
    pub(crate) position: Position,
    pub(crate) description: Description,
}

/// Where a type stands in a function's signature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Position {
    Parameter {
        optional: bool,
    },
    /// In a returned tuple, before its last member.
    ResponsePart,
    Answer,
    Error,
}

impl<T: Describe> Rank0<T> {
    pub fn describer(&self) -> Option<Describer> {
        Describer::of::<T>(T::describe_route)
    }
}

impl<T> Rank1<T> {
    pub fn describer(&self) -> Option<Describer> {
        None
    }
}

/// The handler is given the extractor's rejection.
impl<T: Describe, E> Rank1<Result<T, E>> {
    pub fn extractor_describer(&self) -> Option<Describer> {
        Describer::of::<T>(T::describe_route)
    }
}

/// The first rank is for axum's own extractors.
impl<T: Describe> Rank1<T> {
    pub fn extractor_describer(&self) -> Option<Describer> {
        Describer::of::<T>(T::describe_route)
    }
}

impl<T> Rank2<T> {
    pub fn extractor_describer(&self) -> Option<Describer> {
        None
    }
}
