//! Names the characters that pasted text brings along, and that look like a space or like nothing.

/// Words for `character`, such as "a no-break space (U+00A0)", if a reader cannot tell that it is there.
pub fn invisible_name(character: char) -> Option<String> {
    let name = match character {
        ' ' | '\t' | '\n' => return None,
        '\u{a0}' | '\u{2007}' | '\u{202f}' => "a no-break space",
        '\u{ad}' => "a soft hyphen",
        '\u{feff}' => "a byte-order mark",
        '\u{85}' | '\u{2028}' | '\u{2029}' => "a Unicode line end",
        '\u{180e}' | '\u{200b}'..='\u{200d}' | '\u{2060}'..='\u{2064}' => "a zero-width character",
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            "a mark of text direction"
        }
        _ if character.is_control() => "a control character",
        _ if character.is_whitespace() => "a typographic space",
        _ => return None,
    };
    Some(format!("{name} (U+{:04X})", u32::from(character)))
}
