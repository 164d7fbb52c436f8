//! A form as it was sent: its value, its faults and all that was typed.

use std::{fmt, marker::PhantomData};

use serde::Serialize;

use super::faults::for_handler;
use crate::{
    error::{BindErrors, Exception, Fault, Reason, Source, Translator},
    exchange::{Exchange, Loaded},
    recording::record,
};

/// A parameter that never refuses a request for its faults, so that the handler can show the form
/// again. It may stand wherever `Result<T, BindErrors>` may, and keeps what was typed even when all
/// is well, for a business rule that then fails.
///
/// A template reads `errors`, `values` and `lists` from it, each by field name: the first message,
/// the last text, and all texts.
///
/// ```
/// use axum_mvc::{Submitted, View, Views, prelude::*};
///
/// #[derive(Extract)]
/// struct Signup {
///     #[request_param]
///     #[valid(email)]
///     email: String,
/// }
///
/// #[post_mapping("/signups")]
/// async fn sign_up(mut form: Submitted<Signup>) -> Response {
///     if form.typed("email") == Some("root@example.com") {
///         form.reject("email", "taken", "is taken");
///     }
///     match form.valid() {
///         Some(signup) => format!("Welcome, {}", signup.email).into_response(),
///         None => (StatusCode::BAD_REQUEST, View::new("signup").with("form", form)).into_response(),
///     }
/// }
///
/// let page = r#"<input name="email" value="{{ form.values.email }}"> {{ form.errors.email }}"#;
/// App::new().routes(routes![sign_up]).views(Views::new().template("signup.html", page)).build()?;
/// # Ok::<(), axum_mvc::BuildError>(())
/// ```
#[derive(Clone)]
pub struct Submitted<T> {
    value: Option<T>,
    errors: BindErrors,
    source: Source,
    translator: Option<Translator>,
}

impl<T> Submitted<T> {
    /// The value, if it converted and passed its rules. It stays after [`reject`](Self::reject).
    pub fn value(&self) -> Option<&T> {
        self.value.as_ref()
    }

    /// The value, if there is no fault at all.
    pub fn valid(&self) -> Option<&T> {
        self.value().filter(|_| self.faults().is_empty())
    }

    /// The value, or else the faults with what was typed. `?` makes a 400 of those.
    ///
    /// # Errors
    /// If there is any fault.
    pub fn into_result(self) -> Result<T, BindErrors> {
        self.value.filter(|_| self.errors.faults.is_empty()).ok_or(self.errors)
    }

    /// Every fault, in the request's language.
    pub fn faults(&self) -> &[Fault] {
        self.errors.faults()
    }

    /// The first message about this name.
    pub fn message(&self, name: &str) -> Option<&str> {
        self.errors.message(name)
    }

    /// The text that the query or form had under this name: the last, if several.
    pub fn typed(&self, name: &str) -> Option<&str> {
        self.errors.submitted(name)
    }

    /// All the texts under this name, such as those of a group of checkboxes.
    pub fn all_typed(&self, name: &str) -> &[String] {
        self.errors.submitted.get(name).map_or(&[], Vec::as_slice)
    }

    /// Adds the fault of a business rule. The message is shown unless the `App`'s messages have one
    /// for the code.
    pub fn reject(
        &mut self,
        name: impl Into<String>,
        code: impl Into<String>,
        message: impl Into<String>,
    ) {
        let mut fault = [Fault::new(self.source, name, Reason::own(code.into(), message.into()))];
        self.translator.iter().for_each(|translator| translator.faults(&mut fault));
        record(|| fault.to_vec());
        self.errors.faults.extend(fault);
    }
}

impl<T> Serialize for Submitted<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.errors.serialize(serializer)
    }
}

/// Leaves out the value and what was typed, which may be a password.
impl<T> fmt::Debug for Submitted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Submitted").field("faults", &self.faults()).finish_non_exhaustive()
    }
}

/// `Is::<T>::SUBMITTED` tells generated code whether `T` is a [`Submitted`], however it is spelt:
/// the inherent constant hides the trait's.
pub struct Is<T>(PhantomData<T>);

impl<T> Is<Submitted<T>> {
    pub const SUBMITTED: bool = true;
}

pub trait IsOther {
    const SUBMITTED: bool = false;
}

impl<T> IsOther for Is<T> {}

/// A parameter's type, and what is bound for it.
pub trait Declared<const SUBMITTED: bool>: Sized {
    type Bound;

    fn from_bound(
        exchange: &Exchange,
        source: Source,
        bound: Result<Self::Bound, Exception>,
    ) -> Result<Self, Exception>;
}

impl<T> Declared<false> for T {
    type Bound = T;

    #[inline(always)]
    fn from_bound(_: &Exchange, _: Source, bound: Result<T, Exception>) -> Result<T, Exception> {
        bound
    }
}

impl<T> Declared<true> for Submitted<T> {
    type Bound = T;

    fn from_bound(
        exchange: &Exchange,
        source: Source,
        bound: Result<T, Exception>,
    ) -> Result<Self, Exception> {
        let (value, faults) = match bound {
            Ok(value) => (Some(value), Vec::new()),
            Err(error) => (None, error.take::<BindErrors>()?.faults),
        };
        let has_form = exchange.data.parameters.loaded == Loaded::QueryAndForm;
        let source = match source {
            Source::Query | Source::Body if has_form => Source::Form,
            other => other,
        };
        let translator = exchange.data.locals.get().cloned();
        Ok(Self { value, errors: for_handler(exchange, faults), source, translator })
    }
}
