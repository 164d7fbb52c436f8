//! `#[valid]`: a type's own rules, and rules on one value.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    fmt::Display,
    sync::{LazyLock, OnceLock},
};

use regex::Regex;

use super::{named::fault_name, spelling::respell};
use crate::{
    error::{BindErrors, Exception, Fault, Source},
    exchange::Exchange,
    probe::{Rank0, Rank1, Rank3},
};

/// The text of one parameter's faults. A long key is repeated in the path of every fault under it.
const MOST_TEXT: usize = 64 << 10;

/// The broken rules of one parameter, as paths inside it and messages.
#[derive(Default)]
pub struct Violations {
    found: Vec<(String, String)>,
    text: usize,
}

impl Violations {
    /// False once there is no room for more.
    fn add(&mut self, path: String, message: String) -> bool {
        let had_room = self.text <= MOST_TEXT;
        self.text = self.text.saturating_add(path.len() + message.len());
        if self.text <= MOST_TEXT {
            self.found.push((path, message));
        } else if had_room {
            self.found.push((String::new(), "has faults that are too many to list".to_owned()));
        }
        self.text <= MOST_TEXT
    }

    fn check(&mut self, holds: bool, message: impl FnOnce() -> String) {
        if !holds {
            self.add(String::new(), message());
        }
    }

    pub fn length(&mut self, value: &impl HasLength, min: Option<usize>, max: Option<usize>) {
        let Some((length, unit)) = value.length() else { return };
        self.check(within(&length, min.as_ref(), max.as_ref()), || {
            format!("must have {} {unit}", bounds(min, max))
        });
    }

    pub fn range<N: PartialOrd + Display + Copy>(
        &mut self,
        value: &impl Each<Item = N>,
        min: Option<N>,
        max: Option<N>,
    ) {
        let holds = value.all(&mut |number| within(number, min.as_ref(), max.as_ref()));
        self.check(holds, || format!("must be {}", bounds(min, max)));
    }

    /// The macro has compiled the same expression, so this cannot fail to.
    pub fn pattern(
        &mut self,
        value: &impl Each<Item = String>,
        compiled: &OnceLock<Option<Regex>>,
        pattern: &str,
    ) {
        let regex = compiled.get_or_init(|| axum_mvc_pattern::whole_regex(pattern).ok());
        let holds = value.all(&mut |text| regex.as_ref().is_some_and(|regex| regex.is_match(text)));
        self.check(holds, || format!("must match {pattern}"));
    }

    pub fn email(&mut self, value: &impl Each<Item = String>) {
        static ADDRESS: LazyLock<Option<Regex>> = LazyLock::new(|| {
            Regex::new(r#"^[^\s\p{Cc}@<>()\[\],;:\\"]+@[\pL\pN-]+(\.[\pL\pN-]+)*$"#).ok()
        });
        let holds = value.all(&mut |text| {
            text.len() <= 254 && ADDRESS.as_ref().is_some_and(|address| address.is_match(text))
        });
        self.check(holds, || "must be an email address".to_owned());
    }

    pub fn custom<E: Display>(&mut self, verdict: Result<(), E>) {
        if let Err(error) = verdict {
            self.add(String::new(), error.to_string());
        }
    }

    #[cold]
    fn raise(self, exchange: &Exchange, source: Source, name: &str) -> Exception {
        let faults = self.found.into_iter();
        let mut faults: Vec<_> = faults
            .map(|(path, message)| Fault { source, name: fault_name(source, name, &path), message })
            .collect();
        respell(exchange, source, &mut faults);
        BindErrors::from_faults(faults).into()
    }
}

fn within<N: PartialOrd>(value: &N, min: Option<&N>, max: Option<&N>) -> bool {
    min.is_none_or(|min| value >= min) && max.is_none_or(|max| value <= max)
}

fn bounds<N: Display>(min: Option<N>, max: Option<N>) -> String {
    match (min, max) {
        (Some(min), Some(max)) => format!("from {min} to {max}"),
        (Some(min), None) => format!("at least {min}"),
        (None, max) => max.map(|max| format!("at most {max}")).unwrap_or_default(),
    }
}

pub fn validate<T>(
    exchange: &Exchange,
    source: Source,
    name: &str,
    bound: Result<T, Exception>,
    rules: impl FnOnce(&T, &mut Violations),
) -> Result<T, Exception> {
    let (value, mut violations) = (bound?, Violations::default());
    rules(&value, &mut violations);
    if violations.found.is_empty() {
        Ok(value)
    } else {
        Err(violations.raise(exchange, source, name))
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no length",
    note = "`length` checks text, lists, sets, maps and uploads; for a number use `range`"
)]
pub trait HasLength {
    fn length(&self) -> Option<(usize, &'static str)>;
}

macro_rules! lengths {
    ($([$($generic:ident),*] $type:ty => $unit:literal, $length:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generic),*> HasLength for $type {
            fn length(&self) -> Option<(usize, &'static str)> {
                Some(($length(self), $unit))
            }
        }
    )*};
}

lengths! {
    [] String => "characters", |text: &String| text.chars().count();
    [] axum::body::Bytes => "bytes", Self::len;
    [T] Vec<T> => "items", Self::len;
    [T, S] HashSet<T, S> => "items", Self::len;
    [T] BTreeSet<T> => "items", Self::len;
    [K, V, S] HashMap<K, V, S> => "entries", Self::len;
    [K, V] BTreeMap<K, V> => "entries", Self::len;
}

#[cfg(feature = "multipart")]
lengths! {
    [] super::UploadedFile => "bytes", |file: &Self| usize::try_from(file.len()).unwrap_or(usize::MAX);
}

#[diagnostic::do_not_recommend]
impl<T: HasLength> HasLength for Option<T> {
    fn length(&self) -> Option<(usize, &'static str)> {
        self.as_ref()?.length()
    }
}

/// A number or a text, or an `Option` or `Vec` of them.
#[diagnostic::on_unimplemented(
    message = "this rule cannot check a `{Self}`",
    note = "`range` checks numbers, `pattern` and `email` check text; for other types use `custom = function`"
)]
pub trait Each {
    type Item;

    fn all(&self, holds: &mut dyn FnMut(&Self::Item) -> bool) -> bool;
}

macro_rules! single {
    ($($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Each for $type {
            type Item = Self;

            fn all(&self, holds: &mut dyn FnMut(&Self) -> bool) -> bool {
                holds(self)
            }
        }
    )*};
}

single!(String u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

macro_rules! several {
    ($($container:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Each> Each for $container<T> {
            type Item = T::Item;

            fn all(&self, holds: &mut dyn FnMut(&T::Item) -> bool) -> bool {
                self.iter().all(|item| item.all(holds))
            }
        }
    )*};
}

several!(Option Vec HashSet BTreeSet);

/// What `custom` checks: the value, and nothing for `None`.
impl<T> Rank0<Option<T>> {
    pub fn present<'v>(&self, value: &'v Option<T>) -> Option<&'v T> {
        value.as_ref()
    }
}

impl<T> Rank1<T> {
    pub fn present<'v>(&self, value: &'v T) -> Option<&'v T> {
        Some(value)
    }
}

#[cfg(feature = "garde")]
impl<T: garde::Validate<Context: Default>> Rank0<T> {
    pub fn own_rules(&self, value: &T, violations: &mut Violations) {
        for (path, error) in value.validate().err().iter().flat_map(garde::Report::iter) {
            let path = path.to_string();
            let dot = if path.is_empty() || path.starts_with('[') { "" } else { "." };
            if !violations.add(format!("{dot}{path}"), error.message().to_owned()) {
                break;
            }
        }
    }
}

#[cfg(feature = "validator")]
mod by_validator {
    use validator::{Validate, ValidationError, ValidationErrors, ValidationErrorsKind};

    use super::Violations;
    use crate::probe::{Rank1, Rank2, probe};

    impl<T: Validate> Rank1<T> {
        pub fn own_rules(&self, value: &T, violations: &mut Violations) {
            if let Err(errors) = value.validate() {
                gather(&errors, "", violations);
            }
        }
    }

    impl<T: Validate> Rank2<Option<T>> {
        pub fn own_rules(&self, value: &Option<T>, violations: &mut Violations) {
            value.iter().for_each(|value| Rank1::own_rules(&probe::<T>(), value, violations));
        }
    }

    /// False once there is no room for more.
    fn gather(errors: &ValidationErrors, outer: &str, violations: &mut Violations) -> bool {
        let mut fields: Vec<_> = errors.errors().iter().collect();
        fields.sort_by_key(|(field, _)| *field);
        fields.into_iter().all(|(field, kind)| {
            // validator's own names for "the whole struct" and "the list itself".
            let unnamed = matches!(&**field, "__all__" | "_tmp_validator");
            let path = if unnamed { outer.to_owned() } else { format!("{outer}.{field}") };
            match kind {
                ValidationErrorsKind::Struct(inner) => gather(inner, &path, violations),
                ValidationErrorsKind::List(items) => items
                    .iter()
                    .all(|(index, inner)| gather(inner, &format!("{path}[{index}]"), violations)),
                ValidationErrorsKind::Field(errors) => {
                    errors.iter().all(|error| violations.add(path.clone(), message(error)))
                }
            }
        })
    }

    /// validator's own wording includes the value.
    fn message(error: &ValidationError) -> String {
        let limits = ["min", "max", "equal", "exclusive_min", "exclusive_max"].into_iter();
        let limits =
            limits.filter_map(|name| Some(format!(", {name} {}", error.params.get(name)?)));
        let own = error.message.as_deref().map(str::to_owned);
        own.unwrap_or_else(|| {
            format!("breaks the rule `{}`{}", error.code, limits.collect::<String>())
        })
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no validation rules",
    note = "derive `garde::Validate` (or `validator::Validate`, with the `validator` feature), or give the rules here: #[valid(length(min = 1))]"
)]
pub trait HasRules {}

impl<T> Rank3<T> {
    pub fn own_rules(&self, _: &T, _: &mut Violations)
    where
        T: HasRules,
    {
    }
}
