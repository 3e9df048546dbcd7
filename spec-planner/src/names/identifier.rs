//! Makes one identifier from a text.

/// Longer names are cut, and end in a hash of the whole text.
pub(super) const MAX_LENGTH: usize = 160;

/// Keywords of every edition, strict and reserved.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate",
    "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in",
    "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref",
    "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

pub(crate) fn is_keyword(name: &str) -> bool {
    KEYWORDS.binary_search(&name).is_ok()
}

/// Something that needs a name.
#[derive(Clone, Copy, Debug)]
pub struct Label<'a> {
    /// The text to name it after.
    pub text: &'a str,
    /// The text to hash, if another label's `text` gives the same name.
    pub identity: &'a str,
}

/// The rules that a suite is named by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// The rules for a suite that has no `name` template.
    Plain,
    /// Under `name`, an id such as `229Q` is one word, and punctuation is spelt out to avoid a hash.
    Template,
}

impl Style {
    pub(crate) fn of(has_template: bool) -> Self {
        if has_template { Self::Template } else { Self::Plain }
    }
}

pub(super) fn identifier(label: &Label<'_>, style: Style) -> String {
    let mut name = snake_case(label.text, style);
    if name.len() > MAX_LENGTH {
        name.truncate(name[..MAX_LENGTH].rfind('_').unwrap_or(MAX_LENGTH));
        name = with_hash(&name, label.identity);
    }
    match name.as_bytes() {
        [] => with_hash("case", label.identity),
        [b'0'..=b'9', ..] => format!("_{name}"),
        _ if is_keyword(&name) => name + "_",
        _ => name,
    }
}

pub(super) fn snake_case(text: &str, style: Style) -> String {
    let ascii = deunicode::deunicode_with_tofu_cow(text, " ");
    let mut name = String::with_capacity(ascii.len() + 8);
    let mut previous = b' ';
    let mut rest = ascii.as_bytes();
    while let [byte, tail @ ..] = rest {
        let starts_word = match (previous, byte, tail) {
            // The plural of an acronym, as in `IDs`, is one word.
            (b'A'..=b'Z', b'A'..=b'Z', [b's'] | [b's', ..=b'`', ..]) => false,
            (b'0'..=b'9', b'A'..=b'Z', [] | [..=b'`', ..]) if style == Style::Template => false,
            (b'A'..=b'Z', b'A'..=b'Z', [b'a'..=b'z', ..])
            | (b'a'..=b'z' | b'0'..=b'9', b'A'..=b'Z', _) => true,
            (b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9', ..) => false,
            _ => true,
        };
        let is_minus =
            matches!((previous, byte, tail), (b' ' | b'=' | b':' | b'(', b'-', [b'0'..=b'9', ..]));
        if is_minus || byte.is_ascii_alphanumeric() {
            if starts_word && !name.is_empty() {
                name.push('_');
            }
            if is_minus {
                name.push_str("minus")
            } else {
                name.push(char::from(byte.to_ascii_lowercase()))
            }
        }
        (previous, rest) = (*byte, tail);
    }
    name
}

pub(super) fn with_hash(name: &str, identity: &str) -> String {
    let hash = spec_core::stable_hash(identity);
    format!("{}_{:06x}", name.trim_end_matches('_'), (hash >> 24) ^ (hash & 0xff_ffff))
}
