//! From a file's bytes to text with `\n` line ends.

use std::borrow::Cow;

use spec_core::Position;

use super::error::ReadError;

/// The text of YAML, JSON or TOML.
pub(super) fn source(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    let mut text = text(bytes)?;
    if text.as_bytes().contains(&b'\r') {
        text = text.replace('\r', "\n").into();
    }
    reject_nul(&text)?;
    Ok(text)
}

/// Any text. A carriage return that stands alone is data, unless the text has no other line ends.
pub(super) fn text(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    // Without a byte-order mark, the zero bytes of a first ASCII character tell the encoding.
    let mut text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?.into(),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, _, ..] => utf32(bytes, u32::from_be_bytes)?.into(),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        _ => Cow::Borrowed(utf8(bytes)?),
    };
    if text.starts_with('\u{feff}') {
        text = text.trim_start_matches('\u{feff}').to_owned().into();
    }
    if text.as_bytes().contains(&b'\r') {
        text = text.replace(if text.contains('\n') { "\r\n" } else { "\r" }, "\n").into();
    }
    Ok(text)
}

fn utf8(bytes: &[u8]) -> Result<&str, ReadError> {
    std::str::from_utf8(bytes).map_err(|error| {
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        let message = format!(
            "byte {:#04x} is not UTF-8: the file is probably in a legacy code page; save it as UTF-8",
            rest[0]
        );
        ReadError::new(Position::after(&String::from_utf8_lossy(valid)), message)
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, ReadError> {
    let units = bytes.chunks_exact(2);
    let rest = units.remainder();
    let characters = char::decode_utf16(units.map(|pair| unit([pair[0], pair[1]]))).map(Result::ok);
    collect("UTF-16", characters, rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, ReadError> {
    let units = bytes.chunks_exact(4);
    let rest = units.remainder();
    collect(
        "UTF-32",
        units.map(|four| char::from_u32(unit([four[0], four[1], four[2], four[3]]))),
        rest,
    )
}

fn collect(
    encoding: &str,
    characters: impl Iterator<Item = Option<char>>,
    rest: &[u8],
) -> Result<String, ReadError> {
    let mut text = String::new();
    let cut_short = (!rest.is_empty()).then_some(None);
    for character in characters.chain(cut_short) {
        let Some(character) = character else {
            let message = format!("the file is damaged {encoding}; save it again as UTF-8");
            return Err(ReadError::new(Position::after(&text), message));
        };
        text.push(character);
    }
    Ok(text)
}

/// A YAML scanner takes NUL for the end of its input, which would drop the rest of the file.
fn reject_nul(text: &str) -> Result<(), ReadError> {
    if !text.as_bytes().contains(&0) {
        return Ok(());
    }
    let before = text.split('\0').next().unwrap_or_default();
    Err(ReadError::new(Position::after(before), "a NUL character is not text; remove it"))
}
