//! Dates and times in the spelling that `format` gives.

use super::{Named, items::FromItems, named::parsed};
use crate::{
    error::{Exception, Reason},
    exchange::Exchange,
};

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
    parsed::<P, P::Item>(exchange, named, |text| {
        P::parse(text.trim(), format).ok_or_else(|| mismatch(format).into())
    })
}

/// Shows the format by an example, if it has only the common specifiers.
fn mismatch(format: &str) -> Reason {
    const SPECIFIERS: [(&str, &str); 16] = [
        ("%Y", "2030"),
        ("%y", "30"),
        ("%m", "03"),
        ("%b", "Mar"),
        ("%B", "March"),
        ("%d", "24"),
        ("%e", "24"),
        ("%F", "2030-03-24"),
        ("%H", "14"),
        ("%I", "02"),
        ("%p", "PM"),
        ("%M", "30"),
        ("%S", "00"),
        ("%T", "14:30:00"),
        ("%z", "+0100"),
        ("%:z", "+01:00"),
    ];
    let example =
        SPECIFIERS.iter().fold(format.to_owned(), |text, (from, to)| text.replace(from, to));
    let has = |specifiers: &[&str]| specifiers.iter().any(|specifier| format.contains(specifier));
    let (case, noun) = match (has(&["%Y", "%y", "%F"]), has(&["%H", "%I", "%T"])) {
        (true, true) => ("date-time", "a date and time"),
        (true, false) => ("date", "a date"),
        (false, _) => ("time", "a time"),
    };
    let reason = match example.contains('%') {
        true => Reason::of_type("", format!("must be a date or time in the format {format}")),
        false => {
            let message = format!("must be {noun} such as {example}, in the format {format}");
            Reason::of_type(case, message).with("example", example)
        }
    };
    reason.with("format", format)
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
