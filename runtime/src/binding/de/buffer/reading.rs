//! The ways in which a value can be put into serde's buffer.

use std::borrow::Cow;

use super::plan::{Presence, Slot};
use crate::binding::{
    de::{Entry, Error, Node, scalar},
    expected::{Wanted, integer_between, stand_ins},
};

#[derive(Clone, PartialEq)]
pub(super) enum Reading<'a> {
    Text(Cow<'a, str>),
    Integer(i128),
    Float(f64),
    Boolean(bool),
    List,
    Map,
    None,
    /// `Some(None)`.
    Cleared,
    Probe(char),
    /// What no type takes, inside so many newtypes.
    Stop(u8),
}

/// The ways to offer a blank, before it is converted as a value. A field that takes none of them is
/// left out, so that its default applies.
pub(super) fn blank_readings(slot: &Slot) -> &'static [Reading<'static>] {
    match slot.presence {
        Presence::Filled => &[],
        Presence::Blank => &[Reading::Cleared, Reading::None],
        Presence::Hollow | Presence::Absent => &[Reading::None],
    }
}

/// The value as it was sent, for a type that takes anything.
pub(super) fn as_sent(node: Node<'_>) -> Result<Reading<'_>, Error> {
    match node.entries {
        [] => Err(Error::required()),
        [entry] if entry.is_plain() && entry.rest.is_empty() => node.text(false).map(Reading::Text),
        entries if entries.iter().all(Entry::is_listed) => Ok(Reading::List),
        _ => Ok(Reading::Map),
    }
}

/// The readings that the slot's types may take, the best first; or why there is none.
pub(super) fn readings<'a>(
    node: Node<'a>,
    slot: &Slot,
    prefers_text: bool,
) -> Result<Vec<Reading<'a>>, Error> {
    let has_text = slot.wants.iter().any(|want| matches!(want, Wanted::Text | Wanted::Other));
    // Text may hold a comma, so it is not cut at one.
    let node = if has_text { Node { comma: None, ..node } } else { node };
    let (mut found, mut refusal) = (Vec::new(), None);
    for want in &slot.wants {
        if let Err(error) = convert(node, *want, slot, &mut found) {
            refusal.get_or_insert(error);
        }
    }
    // Where text would do too, a number or a boolean must lose nothing of it.
    if slot.takes_any_text()
        && let Ok(text) = node.text(false)
    {
        found.retain(|reading| match reading {
            Reading::Integer(number) => !prefers_text && number.to_string() == text,
            Reading::Float(number) => !prefers_text && number.to_string() == text,
            Reading::Boolean(flag) => !prefers_text && flag.to_string() == text,
            _ => true,
        });
    }
    if slot.is_choice() {
        prefer_shape_sent(node, &mut found);
    }
    found.dedup();
    if found.is_empty() { Err(refusal.unwrap_or_else(Error::required)) } else { Ok(found) }
}

/// Between variants, one text is sooner a value than a list, and a repeated name is sooner a list.
fn prefer_shape_sent(node: Node<'_>, found: &mut Vec<Reading<'_>>) {
    let is_shape = |reading: &Reading<'_>| matches!(reading, Reading::List | Reading::Map);
    match as_sent(node) {
        Ok(sent) if is_shape(&sent) => {
            found.retain(|reading| is_shape(reading) || node.entries.iter().any(Entry::is_plain));
            found.sort_by_key(|reading| *reading != sent);
        }
        _ => found.sort_by_key(is_shape),
    }
}

fn convert<'a>(
    node: Node<'a>,
    want: Wanted,
    slot: &Slot,
    found: &mut Vec<Reading<'a>>,
) -> Result<(), Error> {
    let is_nested = !node.entries.is_empty() && !node.entries.iter().any(Entry::is_plain);
    let reading = match want {
        Wanted::Integer { min, max } => {
            let max = max.min(u64::MAX.into());
            match node.commaless(|node| node.integer(min, max))? {
                number if (min..=max).contains(&number) => Reading::Integer(number),
                _ => return Err(integer_between(min, max).into()),
            }
        }
        // By way of its digits, so that 0.1 prints back as it was sent.
        Wanted::Float { single: true } => {
            node.float::<f32>().and(node.float()).map(Reading::Float)?
        }
        Wanted::Float { single: false } => Reading::Float(node.float()?),
        Wanted::Boolean => Reading::Boolean(node.commaless(|node| node.boolean())?),
        Wanted::Text => Reading::Text(node.text(false)?),
        Wanted::Variant if is_nested => Reading::Map,
        Wanted::Variant | Wanted::Tag => Reading::Text(node.commaless(|node| {
            Ok(scalar::variant(&node.word()?, slot.variants).to_owned().into())
        })?),
        Wanted::List if node.entries.iter().all(Entry::is_listed) => Reading::List,
        Wanted::List => {
            return Err(Error::new("list", "is a list, so its items need numbers, as in `[0]`"));
        }
        Wanted::Struct if node.has_plain_value() => {
            return Err(Error::new("object", "needs its fields by name"));
        }
        Wanted::Struct | Wanted::Map => node.check_keys().map(|()| Reading::Map)?,
        Wanted::Nothing if node.entries.iter().all(Entry::is_space) => Reading::None,
        Wanted::Nothing => return Err(Error::new("", "is in none of the forms that are accepted")),
        Wanted::Other if is_nested || node.text(false).is_err() => as_sent(node)?,
        Wanted::Character | Wanted::Written(_) | Wanted::Other => return parsed(node, want, found),
    };
    found.push(reading);
    Ok(())
}

/// For a type that parses text, or that does not say what it wants.
fn parsed<'a>(node: Node<'a>, want: Wanted, found: &mut Vec<Reading<'a>>) -> Result<(), Error> {
    let word = node.word()?;
    if !matches!(want, Wanted::Written(_)) {
        found.push(Reading::Text(node.text(false)?));
    }
    found.push(Reading::Text(word.clone()));
    if scalar::lacks_seconds(&word) {
        found.push(Reading::Text(format!("{word}:00").into()));
    }
    if want == Wanted::Other {
        let whole = word.parse::<i64>().map(|number| Reading::Integer(number.into()));
        found.extend(whole.or_else(|_| node.float().map(Reading::Float)));
        found.extend(word.parse().map(Reading::Boolean));
    }
    Ok(())
}

/// What to offer in place of a value that is at fault, so that the attempt goes on.
pub(super) fn stand_in(slot: &Slot) -> Option<Reading<'static>> {
    let step = slot.stand_in_step;
    let only = |reading| (step == 0).then_some(reading);
    match slot.wants.first()? {
        Wanted::Integer { .. } | Wanted::Float { .. } => only(Reading::Integer(1)),
        Wanted::Boolean => only(Reading::Boolean(false)),
        Wanted::Written(notation) => only(Reading::Text(notation.example.into())),
        Wanted::Variant if slot.variants.is_empty() => only(Reading::Text("".into())),
        Wanted::Variant => slot.variants.get(step).map(|name| Reading::Text((*name).into())),
        Wanted::Text | Wanted::Character | Wanted::Other => {
            stand_ins().nth(step).map(|text| Reading::Text(text.into()))
        }
        Wanted::Tag | Wanted::List | Wanted::Struct | Wanted::Map | Wanted::Nothing => None,
    }
}
