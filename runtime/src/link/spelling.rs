//! How a parameter's value is spelt: as serde spells it, or by its `format`.

use serde::de::DeserializeOwned;

use super::{LinkName, Value};
use crate::{
    binding::{Named, value},
    error::Exception,
    exchange::Exchange,
};

pub trait Spelling<P> {
    /// Respells what serde wrote.
    fn write(value: &Value, name: &LinkName) -> Result<Value, String>;

    fn read(exchange: &mut Exchange, named: &Named, name: &LinkName) -> Result<P, Exception>;
}

pub struct BySerde;

impl<P: DeserializeOwned> Spelling<P> for BySerde {
    fn write(value: &Value, _: &LinkName) -> Result<Value, String> {
        Ok(value.clone())
    }

    fn read(exchange: &mut Exchange, named: &Named, _: &LinkName) -> Result<P, Exception> {
        value(exchange, named)
    }
}

pub struct ByFormat;

#[cfg(any(feature = "jiff", feature = "chrono"))]
mod times {
    use std::fmt::Write;

    use super::{
        ByFormat, DeserializeOwned, Exception, Exchange, LinkName, Named, Spelling, Value,
    };
    use crate::binding::value_formatted;

    type Format<T> = fn(&T, &str, &mut String) -> std::fmt::Result;

    fn respelt<T: DeserializeOwned>(
        value: &Value,
        format: &str,
        write: Format<T>,
    ) -> Option<Value> {
        match value {
            Value::Text(text) => {
                let (time, mut text) =
                    (serde_json::from_value((&**text).into()).ok()?, String::new());
                write(&time, format, &mut text).ok().map(|()| Value::Text(text))
            }
            Value::List(items) => {
                let items = items.iter().map(|item| respelt(item, format, write));
                items.collect::<Option<_>>().map(Value::List)
            }
            other => Some(other.clone()),
        }
    }

    macro_rules! formatted {
        ($method:ident: $($type:ty),*) => {$(
            formatted!($method, $type, [$type, Option<$type>, Vec<$type>, Option<Vec<$type>>]);
        )*};
        ($method:ident, $type:ty, [$($parameter:ty),*]) => {$(
            impl Spelling<$parameter> for ByFormat {
                fn write(value: &Value, name: &LinkName) -> Result<Value, String> {
                    let write: Format<$type> = |time, format, out| write!(out, "{}", time.$method(format));
                    respelt(value, name.format, write)
                        .ok_or_else(|| format!("cannot be written in the format {}", name.format))
                }

                fn read(
                    exchange: &mut Exchange,
                    named: &Named,
                    name: &LinkName,
                ) -> Result<$parameter, Exception> {
                    value_formatted(exchange, named, name.format)
                }
            }
        )*};
    }

    #[cfg(feature = "jiff")]
    formatted! {
        strftime: jiff::civil::Date, jiff::civil::Time, jiff::civil::DateTime, jiff::Timestamp,
        jiff::ZonedDateTime
    }

    #[cfg(feature = "chrono")]
    formatted! {
        format: chrono::NaiveDate, chrono::NaiveTime, chrono::NaiveDateTime,
        chrono::DateTime<chrono::FixedOffset>, chrono::DateTime<chrono::Utc>
    }
}
