use std::{fmt, io, panic::Location};

/// A line of the user's source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    pub(crate) file: &'static str,
    pub(crate) line: u32,
}

impl Place {
    #[track_caller]
    pub(crate) fn here() -> Self {
        Location::caller().into()
    }
}

impl From<&'static Location<'static>> for Place {
    fn from(location: &'static Location<'static>) -> Self {
        Self { file: location.file(), line: location.line() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// Everything that is wrong with an [`App`](crate::App), each with its file, line and remedy.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[get_mapping("/forgotten")]
/// async fn forgotten() {}
///
/// let app = App::new().routes(routes![forgotten]).authenticator(Jwt::hs256([7; 32])?);
/// assert!(app.build().unwrap_err().to_string().contains("has no access rule"));
/// # Ok::<(), axum_mvc::ConfigError>(())
/// ```
#[derive(Clone)]
pub struct BuildError(Vec<(Place, String)>);

impl BuildError {
    /// Each fault, as `file:line: what is wrong; what to do`.
    pub fn faults(&self) -> impl ExactSizeIterator<Item = String> {
        self.0.iter().map(|(place, message)| format!("{place}: {message}"))
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the application cannot be built:")?;
        self.faults().try_for_each(|fault| write!(f, "\n  {fault}"))
    }
}

/// As `Display`, since `unwrap` and `main` print this one.
impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for BuildError {}

impl From<BuildError> for io::Error {
    fn from(error: BuildError) -> Self {
        Self::new(io::ErrorKind::InvalidInput, error)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Mistakes(Vec<(Place, String)>);

impl Mistakes {
    pub(crate) fn add(&mut self, place: Place, message: impl fmt::Display) {
        self.0.push((place, message.to_string()));
    }

    /// The value, or else `None` and a mistake.
    pub(crate) fn keep<T>(
        &mut self,
        place: Place,
        result: Result<T, impl fmt::Display>,
    ) -> Option<T> {
        result.map_err(|error| self.add(place, error)).ok()
    }

    pub(crate) fn finish(mut self) -> Result<(), BuildError> {
        self.0.sort();
        self.0.dedup();
        if self.0.is_empty() { Ok(()) } else { Err(BuildError(self.0)) }
    }
}
