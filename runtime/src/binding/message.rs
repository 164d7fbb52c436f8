//! Keeping values out of messages that other crates wrote.

const HIDDEN: &str = "…";
const LONGEST: usize = 400;
/// Each value costs several passes over the message.
const MOST_VALUES: usize = 256;

/// The message without these values, or any quoted piece of them.
pub(crate) fn scrub<'a>(message: &str, values: impl Iterator<Item = &'a str>) -> String {
    let values = values.map(str::trim).filter(|value| !value.is_empty());
    let values: Vec<_> = values.take(MOST_VALUES + 1).collect();
    if message.len() > LONGEST || values.len() > MOST_VALUES {
        return "is not valid".to_owned();
    }
    let mut message = message.to_owned();
    for value in values {
        message = without(&message, value);
        message = without(
            &message,
            &value.chars().take(LONGEST).flat_map(char::escape_debug).collect::<String>(),
        );
        for quote in ["\"", "`", "'"] {
            let pieces = message.split(quote).enumerate().map(|(at, piece)| {
                if at % 2 == 1 && !piece.is_empty() && value.contains(piece) {
                    HIDDEN
                } else {
                    piece
                }
            });
            message = pieces.collect::<Vec<_>>().join(quote);
        }
    }
    message
}

/// A short value inside a longer word is part of the message, not an echo.
fn without(message: &str, value: &str) -> String {
    let (mut kept, mut from) = (String::new(), 0);
    for (at, _) in message.match_indices(value) {
        let end = at + value.len();
        let in_word = message[..at].ends_with(char::is_alphanumeric)
            || message[end..].starts_with(char::is_alphanumeric);
        if !in_word || value.len() >= 8 {
            kept.extend([&message[from..at], HIDDEN]);
            from = end;
        }
    }
    kept + &message[from..]
}
