//! What a function's parameters ask of a request, known before any request comes.

use std::any::{Any, TypeId, type_name};

use super::{Bind, BodyKind, BodyReader, Named, value};
use crate::{
    description::{Describer, Position},
    error::{Exception, Source},
    exchange::{Exchange, Settings},
    probe::{Rank0, Rank1},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Type {
    pub(crate) id: TypeId,
    pub(crate) name: &'static str,
}

impl Type {
    pub(crate) fn of<T: Any>() -> Self {
        Self { id: TypeId::of::<T>(), name: type_name::<T>() }
    }
}

/// Binds a parameter and forgets the value. On an empty request, that shows whether the parameter
/// is required, and whether its default can be read.
type Trial = fn(&mut Exchange, &Named) -> Result<(), Exception>;

#[derive(Clone, Copy)]
#[cfg_attr(not(all(feature = "openapi", feature = "multipart")), allow(dead_code))]
pub(crate) enum Need {
    Named(&'static Named, Trial),
    Body {
        kind: BodyKind,
        required: bool,
    },
    Part {
        name: &'static str,
        files: Option<bool>,
        required: bool,
    },
    /// An axum extractor that consumes the body.
    RawBody,
    User {
        of: Type,
        required: bool,
    },
    State {
        of: Type,
        given: fn(&Settings) -> bool,
    },
    Model {
        name: &'static str,
        of: Type,
    },
    #[cfg_attr(not(feature = "sessions"), allow(dead_code))]
    Session,
    /// Something that the `App` must have been given, and what to say if it was not.
    #[cfg_attr(not(feature = "i18n"), allow(dead_code))]
    Setting {
        given: fn(&Settings) -> bool,
        remedy: &'static str,
    },
    /// Something that may refuse the request with a 400.
    Other,
}

#[derive(Default)]
pub struct Needs {
    pub(crate) list: Vec<Need>,
    /// Whether a parameter is tower-sessions' `Session`.
    pub(crate) takes_session: bool,
    /// Whether the answer seems to have a `Flash`.
    pub(crate) gives_flash: bool,
    /// Whether it, or user's code that makes a parameter for it, is shown the whole request.
    pub(crate) takes_request: bool,
    /// The types in the signature that describe themselves.
    pub(crate) describers: Vec<(Position, Describer)>,
    /// For OpenAPI, by index in `list`.
    #[cfg(feature = "openapi")]
    pub(crate) docs: std::collections::BTreeMap<usize, crate::description::ParameterDoc>,
}

impl<T: Bind> Rank0<T> {
    pub fn trial(&self) -> Trial {
        |exchange, named| value::<T>(exchange, named).map(drop)
    }
}

/// The adapter reports a type that does not bind, once.
impl<T> Rank1<T> {
    pub fn trial(&self) -> Trial {
        |_, _| Ok(())
    }
}

impl Needs {
    pub fn named(&mut self, named: &'static Named, trial: Trial) {
        self.list.push(Need::Named(named, trial));
    }

    pub fn body<T>(&mut self, reader: &BodyReader<T>) {
        self.list.push(Need::Body { kind: reader.kind, required: (reader.required)() });
    }

    #[cfg(feature = "multipart")]
    pub fn part<T>(&mut self, name: &'static str, reader: &super::PartReader<T>) {
        self.list.push(Need::Part { name, files: reader.files, required: (reader.required)() });
    }

    pub fn user<T: Any>(&mut self, required: bool) {
        self.list.push(Need::User { of: Type::of::<T>(), required });
    }

    pub fn state<T: Send + Sync + 'static>(&mut self) {
        if TypeId::of::<T>() != TypeId::of::<()>() {
            self.list.push(Need::State {
                of: Type::of::<T>(),
                given: |settings| settings.states.get::<T>().is_some(),
            });
        }
    }

    pub fn model<T: Any>(&mut self, name: &'static str) {
        self.list.push(Need::Model { name, of: Type::of::<T>() });
    }

    #[cfg(feature = "sessions")]
    pub fn session(&mut self) {
        self.list.push(Need::Session);
    }

    #[cfg(feature = "sessions")]
    pub fn answers<T>(&mut self, _: &Rank0<T>, makes_flash: bool) {
        let mut paths = type_name::<T>().split(['<', '>', '(', ')', ',', ' ']);
        self.gives_flash = makes_flash
            || paths.any(|path| path.starts_with("axum_mvc::") && path.ends_with("::Flash"));
    }

    pub fn request(&mut self) {
        self.takes_request = true;
    }

    pub fn other(&mut self) {
        self.list.push(Need::Other);
    }

    pub fn extractor(&mut self, describer: Option<Describer>, optional: bool) {
        self.described(Position::Parameter { optional }, describer);
    }

    pub fn response_part(&mut self, describer: Option<Describer>) {
        self.described(Position::ResponsePart, describer);
    }

    pub fn returns(&mut self, answer: Option<Describer>, error: Option<Describer>) {
        self.described(Position::Answer, answer);
        self.described(Position::Error, error);
    }

    fn described(&mut self, position: Position, describer: Option<Describer>) {
        self.describers.extend(describer.map(|describer| (position, describer)));
    }

    pub(crate) fn any(&self, test: impl Fn(&Need) -> bool) -> bool {
        self.list.iter().any(test)
    }

    pub(crate) fn reads(&self, source: Source) -> bool {
        self.any(|need| matches!(need, Need::Named(named, _) if named.source == source))
    }

    pub(crate) fn loads(&self) -> Loads {
        let body = |structured| {
            self.any(|need| matches!(need, Need::Body { kind, .. } if (*kind == BodyKind::Structured) == structured))
        };
        Loads {
            form: self.reads(Source::Query)
                || body(true)
                || self.any(|need| matches!(need, Need::Part { .. })),
            document: body(true),
            bytes: body(false),
            raw: body(false) || self.any(|need| matches!(need, Need::RawBody)),
        }
    }
}

/// What is read before binding, so that binding itself need not wait.
#[derive(Clone, Copy, Default)]
pub(crate) struct Loads {
    form: bool,
    document: bool,
    bytes: bool,
    pub(crate) raw: bool,
}

impl Loads {
    #[inline]
    pub(crate) fn pending(self, exchange: &Exchange) -> bool {
        self.document || self.bytes || self.form && exchange.has_unread_form()
    }

    pub(crate) async fn load(self, exchange: &mut Exchange) -> Result<(), Exception> {
        if self.bytes || self.document && exchange.form_kind().is_none() {
            exchange.body().await?;
        }
        if self.form && exchange.has_unread_form() {
            let raw = self.raw || exchange.handler().is_ok_and(|handler| handler.reads_raw_body);
            Box::pin(exchange.load_form(raw)).await?;
        }
        Ok(())
    }
}
