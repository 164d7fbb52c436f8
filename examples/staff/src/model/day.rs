use jiff::civil::Date;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A date from 1900 on.
#[derive(Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(inline, extend("format" = "date"))]
pub struct Day(Date);

impl TryFrom<String> for Day {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let date = Date::strptime("%Y-%m-%d", text.trim()).ok().filter(|date| date.year() >= 1900);
        date.map(Self).ok_or("must be a date from 1900 on, written as 2030-12-31")
    }
}

/// These texts sort as the dates do, so the database can compare them.
impl From<Day> for String {
    fn from(day: Day) -> Self {
        day.0.to_string()
    }
}
