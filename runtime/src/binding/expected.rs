//! From serde's words for a type to what a person should send.

use crate::error::Reason;

/// What a type asks of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wanted {
    Integer {
        min: i128,
        max: i128,
    },
    Float {
        single: bool,
    },
    Boolean,
    Text,
    Character,
    Written(&'static Notation),
    Variant,
    /// The value that chooses the variant of an internally tagged enum.
    Tag,
    List,
    Struct,
    Map,
    /// A unit variant of an untagged enum, which no text is.
    Nothing,
    /// A type with words of its own.
    Other,
}

/// A well-known type that is read from text.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Notation {
    case: &'static str,
    noun: &'static str,
    pub(super) example: &'static str,
    /// What its visitors expect.
    expected: &'static [&'static str],
}

pub(super) static NOTATIONS: [Notation; 10] = {
    const fn notation(
        case: &'static str,
        noun: &'static str,
        example: &'static str,
        expected: &'static [&'static str],
    ) -> Notation {
        Notation { case, noun, example, expected }
    }
    [
        notation("date", "a date", "2030-03-04", &["a date string", "a formatted date string"]),
        notation("time", "a time", "14:30:00", &["a time string", "a formatted time string"]),
        notation(
            "date-time",
            "a date and time",
            "2030-03-04T14:30:00",
            &["a datetime string", "a formatted date and time string"],
        ),
        notation(
            "instant",
            "a date and time with an offset,",
            "2030-03-04T14:30:00Z",
            &["a timestamp string", "an RFC 3339 formatted date and time string"],
        ),
        notation(
            "instant",
            "a date and time with a zone,",
            "2030-03-04T14:30:00[UTC]",
            &["a zoned datetime string"],
        ),
        notation(
            "duration",
            "a duration",
            "PT1H30M",
            &["a span duration string", "a signed duration string"],
        ),
        notation(
            "uuid",
            "a UUID",
            "6f1c0b52-3a7e-4d19-9c44-0e5b8a21d7f3",
            &["a formatted UUID string", "a UUID string"],
        ),
        notation("address", "an IP address", "192.0.2.1", &["IP address", "IPv4 address"]),
        notation("address", "an IP address", "2001:db8::1", &["IPv6 address"]),
        notation("url", "a URL", "https://example.com/", &["a string representing an URL"]),
    ]
};

impl Wanted {
    pub(super) fn of(expected: &str) -> Self {
        let starts = |starts: &[&str]| starts.iter().any(|start| expected.starts_with(start));
        if let Some(notation) = NOTATIONS.iter().find(|own| own.expected.contains(&expected)) {
            return Self::Written(notation);
        }
        match expected {
            "f32" | "f64" => Self::Float { single: expected == "f32" },
            "a boolean" => Self::Boolean,
            "a string" | "a string key" | "path string" => Self::Text,
            "a character" => Self::Character,
            "string or map" => Self::Variant,
            "variant identifier" => Self::Tag,
            "a map" => Self::Map,
            "a sequence" => Self::List,
            "unit" => Self::Nothing,
            _ if starts(&["unit variant ", "unit struct "]) => Self::Nothing,
            _ if starts(&["struct ", "internally tagged ", "adjacently tagged "]) => Self::Struct,
            _ if starts(&["a tuple of ", "an array of ", "tuple struct ", "tuple variant "]) => {
                Self::List
            }
            _ => integer(expected).unwrap_or(Self::Other),
        }
    }

    /// `expected` is what this was made [`of`](Self::of).
    pub(super) fn reason(self, expected: &str) -> Reason {
        let (case, message) = match self {
            Self::Integer { .. } => ("integer", "must be a whole number"),
            Self::Float { .. } => ("number", "must be a number"),
            Self::Boolean => ("boolean", "must be true or false"),
            Self::Text => ("text", "must be text"),
            Self::Character => ("character", "must be one character"),
            Self::Variant | Self::Tag => ("", "must be the name of one of the choices"),
            Self::List => ("list", "must be a list"),
            Self::Struct | Self::Map => ("object", "must be an object"),
            Self::Nothing => ("", "must be null"),
            Self::Written(Notation { case, noun, example, .. }) => {
                let message = format!("must be {noun} such as {example}");
                return Reason::of_type(case, message).with("example", example);
            }
            Self::Other => return Reason::own("type", format!("must be {expected}")),
        };
        Reason::of_type(case, message)
    }
}

fn integer(expected: &str) -> Option<Wanted> {
    let name = expected.strip_prefix("a nonzero ").unwrap_or(expected);
    let (sign, bits) = name.split_at_checked(1)?;
    let bits = if bits == "size" { usize::BITS } else { bits.parse().ok()? };
    let unused = 128u32.checked_sub(bits).filter(|_| bits >= 8)?;
    let (min, max) = match sign {
        "i" => (i128::MIN >> unused, i128::MAX >> unused),
        "u" => (i128::from(name != expected), i128::MAX >> unused.saturating_sub(1)),
        _ => return None,
    };
    Some(Wanted::Integer { min, max })
}

/// For a value of the right kind that the type still refuses.
pub(super) fn refused_value(expected: &str) -> Reason {
    match Wanted::of(expected) {
        Wanted::Integer { min: ..0, .. } if expected.starts_with("a nonzero") => {
            Reason::of_type("", "must be a whole number other than 0")
        }
        Wanted::Integer { min, max } => integer_between(min, max),
        wanted => wanted.reason(expected),
    }
}

pub(super) fn integer_between(min: impl ToString, max: impl ToString) -> Reason {
    let (min, max) = (min.to_string(), max.to_string());
    let message = format!("must be a whole number from {min} to {max}");
    Reason::of_type("integer-between", message).with("min", min).with("max", max)
}

pub(super) fn one_of(choices: &str) -> Reason {
    Reason::of_type("choice", format!("must be one of {choices}")).with("choices", choices)
}

pub(super) fn unexpected() -> Reason {
    Reason::of_type("unexpected", "is not expected")
}

pub(super) fn given_twice() -> Reason {
    Reason::of_type("several", "is given under two names")
}

pub(super) fn too_large_a_number() -> Reason {
    Reason::of_type("number-too-large", "must be a smaller number")
}

/// For a list that has too few or too many items for a tuple or an array.
pub(super) fn wrong_count(expected: &str) -> Reason {
    match expected.split(' ').find_map(|word| word.parse::<usize>().ok()) {
        Some(count) => {
            Reason::of_type("count", format!("takes {count} values")).with("count", count)
        }
        None => Reason::own("type", format!("must be {expected}")),
    }
}

pub(super) fn is_untagged(message: &str) -> bool {
    message.starts_with("data did not match any variant of untagged enum")
}

/// Whether the words are those of a well-known type's parser, and hardly an application's.
pub(super) fn is_from_parser(message: &str) -> bool {
    const STARTS: &[&str] = &[
        "failed to ",
        "parsed ",
        "parsing ",
        "parameter ",
        "input ",
        "invalid IP",
        "premature end",
        "trailing input",
        "no possible",
        "UUID parsing",
    ];
    STARTS.iter().any(|start| message.starts_with(start))
}

/// A message that serde's derives or a type's parser wrote. Those of the well-known types are for
/// programmers; a type that wraps one may have its own for people, which are kept.
pub(super) fn foreign(message: String, wanted: Wanted) -> Reason {
    let is_terse =
        ["expected ", "cannot ", "invalid "].iter().any(|start| message.starts_with(start));
    if is_untagged(&message) || message.starts_with("no variant of enum ") {
        Reason::of_type("", "is in none of the forms that are accepted")
    } else if matches!(wanted, Wanted::Written(_)) && (is_terse || is_from_parser(&message)) {
        wanted.reason("")
    } else {
        Reason::own("type", message)
    }
}

/// The well-known type of this name.
pub(super) fn notation_of(type_name: &str) -> Option<Wanted> {
    let path = type_name.split('<').next()?;
    let at = match (path.split("::").next()?, path.rsplit("::").next()?) {
        ("jiff", "Date") | ("chrono", "NaiveDate") => 0,
        ("jiff", "Time") | ("chrono", "NaiveTime") => 1,
        ("jiff", "DateTime") | ("chrono", "NaiveDateTime") => 2,
        ("jiff", "Timestamp") | ("chrono", "DateTime") => 3,
        ("jiff", "ZonedDateTime" | "Zoned") => 4,
        ("jiff", "Span" | "SignedDuration") => 5,
        ("uuid", "Uuid") => 6,
        ("core", "IpAddr" | "Ipv4Addr") => 7,
        ("core", "Ipv6Addr") => 8,
        ("url", "Url") => 9,
        _ => return None,
    };
    Some(Wanted::Written(&NOTATIONS[at]))
}

/// Texts of which nearly every type takes one. One stands in for a value that is at fault, so that
/// serde goes on to the next; what is built with it is thrown away.
pub(super) fn stand_ins() -> impl Iterator<Item = &'static str> {
    let written = NOTATIONS.iter().map(|notation| notation.example);
    ["1"].into_iter().chain(written).chain(["name@example.com"])
}
