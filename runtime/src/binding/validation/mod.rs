//! `#[valid]`: a type's own rules, and rules on one value.

#[cfg(feature = "garde")]
mod by_garde;
#[cfg(feature = "validator")]
mod by_validator;
mod values;

use std::{
    fmt::Display,
    sync::{LazyLock, OnceLock},
};

use regex::Regex;
pub(super) use values::Each;
use values::HasLength;

use super::{
    field_names::{Names, SerdeNames},
    named::fault_name,
    spelling::respell,
};
use crate::{
    error::{BindErrors, Exception, Fault, Reason, Source},
    exchange::Exchange,
    probe::{Rank0, Rank1, Rank4},
};

/// The text of one parameter's faults. A long key is repeated in the path of every fault under it.
const MOST_TEXT: usize = 64 << 10;

/// The broken rules of one parameter, by their paths inside it.
#[derive(Default)]
pub struct Violations {
    found: Vec<(String, Reason)>,
    text: usize,
    /// What the `#[valid(…)]` that is being checked gives in place of its rules' own.
    code: Option<&'static str>,
    message: Option<&'static str>,
    names: Option<Names>,
}

impl Violations {
    /// False once there is no room for more.
    fn add(&mut self, path: String, mut reason: Reason) -> bool {
        if let Some(code) = self.code {
            reason.code = code.into();
        }
        if let Some(message) = self.message {
            (reason.message, reason.is_own) = (message.into(), true);
        }
        let had_room = self.text <= MOST_TEXT;
        self.text = self.text.saturating_add(path.len() + reason.message.len());
        if self.text <= MOST_TEXT {
            self.found.push((path, reason));
        } else if had_room {
            self.found.push((String::new(), Reason::too_many_faults()));
        }
        self.text <= MOST_TEXT
    }

    fn check(&mut self, holds: bool, reason: impl FnOnce() -> Reason) {
        if !holds {
            self.add(String::new(), reason());
        }
    }

    pub fn worded(&mut self, code: Option<&'static str>, message: Option<&'static str>) {
        (self.code, self.message) = (code, message);
    }

    pub fn named_by(&mut self, names: SerdeNames) {
        self.names = names.0;
    }

    pub fn length(&mut self, value: &impl HasLength, min: Option<usize>, max: Option<usize>) {
        let Some((length, unit)) = value.length() else { return };
        let holds = within(&length, min.as_ref(), max.as_ref());
        self.check(holds, || Reason::length(min, max, Some(unit)));
    }

    pub fn range<N: PartialOrd + Display + Copy>(
        &mut self,
        value: &impl Each<Item = N>,
        min: Option<N>,
        max: Option<N>,
    ) {
        let holds = value.all(&mut |number| within(number, min.as_ref(), max.as_ref()));
        self.check(holds, || Reason::range(min, max));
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
        self.check(holds, || Reason::pattern(pattern));
    }

    pub fn email(&mut self, value: &impl Each<Item = String>) {
        static ADDRESS: LazyLock<Option<Regex>> = LazyLock::new(|| {
            Regex::new(r#"^[^\s\p{Cc}@<>()\[\],;:\\"]+@[\pL\pN-]+(\.[\pL\pN-]+)*$"#).ok()
        });
        let holds = value.all(&mut |text| {
            text.len() <= 254 && ADDRESS.as_ref().is_some_and(|address| address.is_match(text))
        });
        self.check(holds, Reason::email);
    }

    pub fn custom<E: Display>(&mut self, verdict: Result<(), E>) {
        if let Err(error) = verdict {
            self.add(String::new(), Reason::invalid(error.to_string()));
        }
    }

    #[cold]
    fn raise(self, exchange: &Exchange, source: Source, name: &str) -> Exception {
        let faults = self.found.into_iter().map(|(path, reason)| {
            let path = path.replace(".r#", ".");
            let path = self.names.map_or(path.clone(), |names| names.translate(&path));
            Fault::new(source, fault_name(source, name, &path), reason)
        });
        let mut faults: Vec<_> = faults.collect();
        respell(exchange, source, &mut faults);
        BindErrors::from_faults(faults).into()
    }
}

fn within<N: PartialOrd>(value: &N, min: Option<&N>, max: Option<&N>) -> bool {
    min.is_none_or(|min| value >= min) && max.is_none_or(|max| value <= max)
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

#[diagnostic::on_unimplemented(
    message = "`{Self}` has no validation rules",
    note = "derive `garde::Validate` (or `validator::Validate`, with the `validator` feature), or give the rules here: #[valid(length(min = 1))]"
)]
pub trait HasRules {}

impl<T> Rank4<T> {
    pub fn own_rules(&self, _: &T, _: &mut Violations)
    where
        T: HasRules,
    {
    }
}
