//! Dates and times in the spelling that `format` gives.

use super::{Named, items::FromItems, named::value_with};
use crate::{error::Exception, exchange::Exchange};

#[diagnostic::on_unimplemented(
    message = "`format` cannot read a `{Self}`",
    note = "it reads the dates and times of jiff and chrono, with the feature of that name; for other types use `with = function`"
)]
pub trait Formatted: FromItems<Self::Item> {
    type Item;

    fn parse(text: &str, format: &str) -> Option<Self::Item>;
}

pub fn value_formatted<P: Formatted>(
    exchange: &mut Exchange,
    named: &Named,
    format: &str,
) -> Result<P, Exception> {
    value_with::<P, P::Item, _>(exchange, named, |text| {
        P::parse(text.trim(), format)
            .ok_or_else(|| format!("must be a date or time in the format {format}"))
    })
}

#[cfg(any(feature = "jiff", feature = "chrono"))]
macro_rules! formatted {
    ($($type:ty => $parse:expr,)*) => {$(
        formatted!($type, $parse, [$type, Option<$type>, Vec<$type>, Option<Vec<$type>>]);
    )*};
    ($type:ty, $parse:expr, [$($parameter:ty),*]) => {$(
        #[diagnostic::do_not_recommend]
        impl Formatted for $parameter {
            type Item = $type;

            fn parse(text: &str, format: &str) -> Option<$type> {
                $parse(text, format).ok()
            }
        }
    )*};
}

#[cfg(feature = "jiff")]
formatted! {
    jiff::civil::Date => |text, format| jiff::civil::Date::strptime(format, text),
    jiff::civil::Time => |text, format| jiff::civil::Time::strptime(format, text),
    jiff::civil::DateTime => |text, format| jiff::civil::DateTime::strptime(format, text),
    jiff::Timestamp => |text, format| jiff::Timestamp::strptime(format, text),
    jiff::ZonedDateTime => |text, format| jiff::ZonedDateTime::strptime(format, text),
}

#[cfg(feature = "chrono")]
formatted! {
    chrono::NaiveDate => chrono::NaiveDate::parse_from_str,
    chrono::NaiveTime => chrono::NaiveTime::parse_from_str,
    chrono::NaiveDateTime => chrono::NaiveDateTime::parse_from_str,
    chrono::DateTime<chrono::FixedOffset> => chrono::DateTime::parse_from_str,
    chrono::DateTime<chrono::Utc> =>
        |text, format| chrono::DateTime::parse_from_str(text, format).map(|time| time.to_utc()),
}
