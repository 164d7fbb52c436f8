//! Binding the values that have names: path, query, form, matrix, header and cookie.

use std::{any::type_name, collections::HashSet, fmt::Display};

use percent_encoding::percent_decode_str;
use serde::de::{DeserializeOwned, Error as _};
use smallvec::SmallVec;

use super::{
    de::{Context, Entry, Error, Form},
    expected::notation_of,
    faults::listed,
    items::FromItems,
    json,
    spelling::header_name,
};
use crate::{
    error::{BindErrors, Exception, Fault, Reason, Source},
    exchange::{Exchange, Loaded, Marks, Parameters, too_large},
};

/// Where a parameter's value is, and how to read it.
#[derive(Clone, Copy)]
pub struct Named {
    /// [`Source::Query`] stands for the form too.
    pub source: Source,
    /// Empty with `flatten`.
    pub name: &'static str,
    pub default: Option<&'static str>,
    pub split: Option<&'static str>,
    /// For a matrix variable, the path variable that it belongs to.
    pub of: Option<&'static str>,
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a request",
    label = "this type does not bind",
    note = "add #[derive(serde::Deserialize)] to it, or name a parser: `with = str::parse::<…>`"
)]
pub trait Bind: DeserializeOwned {}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> Bind for T {}

/// The raw text after the `;` of each variable's segments.
#[derive(Clone, Default)]
pub(crate) struct Matrix(pub(crate) Vec<(String, String)>);

const MATRIX_TEXT: usize = 1 << 20;

type Entries<'a> = SmallVec<[Entry<'a>; 2]>;

pub fn value<T: Bind>(exchange: &mut Exchange, named: &Named) -> Result<T, Exception> {
    let mut value = None;
    named.read(exchange, &mut |context, entries| {
        context.bind(entries).map(|bound| value = Some(bound))
    })?;
    value.ok_or_else(|| named.refuse(exchange, Error::required()))
}

/// Binds through the user's parser, or through the one that `format` stands for.
pub fn value_with<P: FromItems<T>, T, E: Display>(
    exchange: &mut Exchange,
    named: &Named,
    parse: impl Fn(&str) -> Result<T, E>,
) -> Result<P, Exception> {
    let explain = |error| Error::custom(error).wanting(notation_of(type_name::<T>()));
    parsed(exchange, named, |text| parse(text).map_err(explain))
}

pub(super) fn parsed<P: FromItems<T>, T>(
    exchange: &mut Exchange,
    named: &Named,
    parse: impl Fn(&str) -> Result<T, Error>,
) -> Result<P, Exception> {
    let mut value = None;
    named.read(exchange, &mut |context, entries| {
        let texts: Vec<String> = match P::MANY {
            true => context.bind(entries)?,
            false => context.bind::<Option<String>>(entries)?.into_iter().collect(),
        };
        let mut parsed = texts.iter().enumerate().map(|(index, text)| {
            parse(text).map_err(|error| {
                // The message may repeat this piece alone of what was sent.
                let sent = entries.iter().max_by_key(|entry| entry.marks.from_form);
                let piece = Entry::plain(text, sent.map(|entry| entry.marks).unwrap_or_default());
                let error = error.about(&[piece], context.secret);
                if P::MANY { error.inside(format_args!("[{index}]")) } else { error }
            })
        });
        let items = parsed.by_ref().collect::<Result<_, _>>();
        value = P::from_items(items.map_err(|first| first.and(parsed.filter_map(Result::err)))?);
        Ok(())
    })?;
    value.ok_or_else(|| named.refuse(exchange, Error::required()))
}

pub fn or_default<T: Default>(
    exchange: &mut Exchange,
    named: &Named,
    bind: fn(&mut Exchange) -> Result<T, Exception>,
) -> Result<T, Exception> {
    let (mut blank, mut space) = (true, true);
    named.read(exchange, &mut |_, entries| {
        let has_flag = entries.iter().any(|entry| entry.marks.bare);
        (blank, space) = (is_blank(entries) && !has_flag, is_space(entries));
        Ok(())
    })?;
    match (blank, space) {
        (true, _) => Ok(T::default()),
        (_, true) => Ok(bind(exchange).unwrap_or_default()),
        _ => bind(exchange),
    }
}

fn is_blank(entries: &[Entry<'_>]) -> bool {
    entries.iter().all(|entry| entry.value.is_empty())
}

fn is_space(entries: &[Entry<'_>]) -> bool {
    entries.iter().all(|entry| entry.is_plain() && entry.is_space())
}

type Reader<'r> = &'r mut dyn FnMut(&Context<'_>, &[Entry<'_>]) -> Result<(), Error>;

impl Named {
    /// Not generic, so that each bound type adds only its own deserialization to the binary.
    fn read(&self, exchange: &mut Exchange, reader: Reader<'_>) -> Result<(), Exception> {
        if self.source == Source::Query {
            exchange.load_query()?;
        }
        match self.sole_entry(exchange) {
            Some(entry) if reader(&self.context(exchange), &[entry]).is_ok() => Ok(()),
            _ => self.read_all(exchange, reader),
        }
    }

    /// The usual case, which needs no list: one value, not empty, under exactly this name.
    #[inline]
    fn sole_entry<'a>(&self, exchange: &'a Exchange) -> Option<Entry<'a>> {
        let (value, marks) = match self.source {
            _ if self.name.is_empty() => return None,
            Source::Path => (exchange.path_variable(self.name)?, Marks::default()),
            Source::Header => {
                let mut found = None;
                for (name, line) in exchange.headers() {
                    if name.as_str() == self.name && found.replace(line).is_some() {
                        return None;
                    }
                }
                (found?.to_str().ok()?, Marks::default())
            }
            Source::Query => exchange.data.parameters.sole(self.name)?,
            _ => return None,
        };
        (!value.is_empty()).then(|| Entry::plain(value, marks))
    }

    #[inline]
    fn context<'a>(&self, exchange: &'a Exchange) -> Context<'a> {
        let headers = self.source == Source::Header;
        let secret = headers || self.source == Source::Cookie;
        Context::new(&exchange.settings().limits, self.split, headers, secret)
    }

    #[inline(never)]
    fn read_all(&self, exchange: &Exchange, reader: Reader<'_>) -> Result<(), Exception> {
        let decoded;
        let mut entries = Entries::new();
        let parameters = &exchange.data.parameters;
        if self.source == Source::Query && parameters.len() > 16 {
            entries.reserve_exact(
                parameters.iter().filter(|(name, _)| name.starts_with(self.name)).count(),
            );
        }
        let mut offer = |rest, form, value, marks| {
            let entry = Entry { rest, form, value, marks };
            match entry.under(self.name) {
                _ if self.name.is_empty() => entries.push(entry),
                Some(under) => entries.push(under),
                None => {}
            }
        };
        match self.source {
            Source::Path => {
                for (name, value) in exchange.path_variables() {
                    offer(name, Form::Atom, value, Marks::default());
                }
            }
            Source::Header => {
                let lines = exchange.headers().iter();
                for (name, line) in
                    lines.filter(|(name, _)| self.name.is_empty() || name.as_str() == self.name)
                {
                    let text = str::from_utf8(line.as_bytes());
                    let marks = Marks { malformed: text.is_err(), ..Marks::default() };
                    offer(name.as_str(), Form::Atom, text.unwrap_or("\u{fffd}"), marks);
                }
            }
            Source::Cookie => {
                decoded = cookies(exchange, self.name);
                decoded
                    .marked()
                    .for_each(|(name, value, marks)| offer(name, Form::Atom, value, marks));
            }
            Source::Matrix => {
                decoded = self.matrix(exchange)?;
                decoded
                    .marked()
                    .for_each(|(name, value, marks)| offer(name, Form::Whole, value, marks));
            }
            _ => {
                for (name, value, marks) in exchange.data.parameters.marked() {
                    offer(name, Form::Whole, value, marks);
                }
            }
        }
        let context = self.context(exchange);
        if entries.iter().any(|entry| entry.marks.bare) {
            context.raise_flags(&mut entries, |tried| drop(reader(&context, tried)));
        }
        let default = self.default.map(|text| Entry::plain(text, Marks::default()));
        let given =
            if default.is_some() && is_blank(&entries) { default.as_slice() } else { &entries };
        let Err(error) = reader(&context, given) else { return Ok(()) };
        // A type that refuses a text of spaces is no `String`, so for it that text is blank.
        if !is_blank(&entries) && is_space(&entries) && reader(&context, default.as_slice()).is_ok()
        {
            return Ok(());
        }
        Err(self.refuse(exchange, error.about(given, context.secret)))
    }

    fn matrix(&self, exchange: &Exchange) -> Result<Parameters, Exception> {
        let mut decoded = Parameters::default();
        let (mut owner, mut size) = (None, 0);
        let limits = &exchange.settings().limits;
        let segments =
            exchange.data.locals.get::<Matrix>().into_iter().flat_map(|matrix| &matrix.0);
        for (variable, raw) in
            segments.filter(|(variable, _)| self.of.is_none_or(|of| of == variable))
        {
            for pair in raw.split(';').filter(|pair| !pair.is_empty()) {
                let (name, values) = pair.split_once('=').unwrap_or((pair, ""));
                let marks = Marks { bare: name.len() == pair.len(), ..Marks::default() };
                let name = percent_decode_str(name).decode_utf8_lossy();
                if name == self.name
                    && owner.replace(variable).is_some_and(|other| other != variable)
                {
                    let message = "is given in more than one segment of the path";
                    let reason = Reason::of_type("several", message);
                    return Err(BindErrors::raise(Source::Matrix, self.name, reason));
                }
                for value in values.split(',') {
                    // The name is repeated for each value, so a short path can decode to much.
                    size += name.len() + value.len();
                    if size > MATRIX_TEXT {
                        return Err(
                            too_large("the text of the matrix variables", MATRIX_TEXT).into()
                        );
                    }
                    decoded.push(&name, &percent_decode_str(value).decode_utf8_lossy(), marks);
                    decoded.within(limits)?;
                }
            }
        }
        Ok(decoded)
    }

    #[cold]
    fn refuse(&self, exchange: &Exchange, error: Error) -> Exception {
        let has_form = exchange.data.parameters.loaded == Loaded::QueryAndForm;
        let is_json = self.source == Source::Query && has_form && json::is_in_body(exchange);
        listed(error, &|path, from_form, mut reason| {
            let source = match self.source {
                Source::Query if from_form.unwrap_or(has_form) => Source::Form,
                other => other,
            };
            if is_json && reason.code == "required" {
                reason.message += "; send a form's fields, since JSON is not read here";
            }
            Fault::new(source, fault_name(source, self.name, path), reason)
        })
    }
}

pub(super) fn fault_name(source: Source, name: &str, path: &str) -> String {
    match source {
        Source::Header if name.is_empty() => header_name(&full_name(name, path)),
        _ => full_name(name, path),
    }
}

/// Joins a parameter's name and a path such as `.rows[0].x` inside its value.
pub(super) fn full_name(name: &str, path: &str) -> String {
    match name {
        "" => path.strip_prefix('.').unwrap_or(path).to_owned(),
        _ => format!("{name}{path}"),
    }
}

/// A browser sends the cookie with the most specific path first, and that one counts.
fn cookies(exchange: &Exchange, wanted: &str) -> Parameters {
    let (mut decoded, mut seen) = (Parameters::default(), HashSet::new());
    let firsts = exchange.cookies().filter(|(name, _)| match wanted {
        "" => seen.insert(*name),
        _ => *name == wanted,
    });
    for (name, value) in firsts.take(if wanted.is_empty() { usize::MAX } else { 1 }) {
        let marks = Marks { malformed: value.is_none(), ..Marks::default() };
        decoded.push(name, value.as_deref().unwrap_or("\u{fffd}"), marks);
    }
    decoded
}
