//! Putting text into a declared charset.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use mime::Mime;

pub(super) fn other_than_utf8(media: &Mime) -> Option<&str> {
    let name = media.get_param(mime::CHARSET)?.as_str();
    (Encoding::for_label(name.as_bytes()) != Some(UTF_8)).then_some(name)
}

/// `None` if the charset is unknown, or lacks one of the characters.
pub(super) fn encode(text: &str, charset: &str) -> Option<Vec<u8>> {
    let name = charset.to_ascii_lowercase();
    let encoding = Encoding::for_label_no_replacement(name.as_bytes())?;
    if encoding == UTF_16BE || encoding == UTF_16LE {
        // Text that a layer has put into UTF-16 may be valid UTF-8 too. Then it has a NUL, and a
        // low byte in each pair: a NUL alone may be a user's.
        let is_unit = |pair: &[u8]| pair.len() == 2 && pair.iter().any(|byte| *byte <= b' ');
        if text.contains('\0') && text.as_bytes().chunks(2).all(is_unit) {
            return Some(text.into());
        }
        // Where the name gives no byte order, a mark must.
        let mark = (!name.ends_with("le") && !name.ends_with("be")).then_some(0xFEFF);
        let bytes = if encoding == UTF_16BE { u16::to_be_bytes } else { u16::to_le_bytes };
        return Some(mark.into_iter().chain(text.encode_utf16()).flat_map(bytes).collect());
    }
    // Browsers take ASCII and Latin-1 for Windows-1252, but other clients go by the letter.
    if encoding == WINDOWS_1252 && !name.contains("1252") {
        let most = if name.contains("ascii") || name.starts_with("ansi") { 0x7F } else { 0xFF };
        return text.chars().map(|c| u8::try_from(c).ok().filter(|byte| *byte <= most)).collect();
    }
    let (bytes, _, lacked_some) = encoding.encode(text);
    (!lacked_some).then(|| bytes.into_owned())
}
