//! Keeps fixture text from acting on a terminal or forging a line of output.

/// `text` with its control characters, line ends among them, written as escapes.
pub fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders_text {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}
