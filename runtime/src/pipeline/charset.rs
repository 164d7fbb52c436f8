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
        // Latin text that a layer has put into UTF-16 is valid UTF-8 too, with a NUL in each pair.
        if text.contains('\0') {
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
