//! Turns any text into a test's name.
//!
//! Names are ASCII: rustc's lints on confusable and uncommon characters apply to a whole crate,
//! so generated code cannot allow them.

use std::collections::HashMap;

/// Longer names are cut, and end in a hash of the whole text.
const MAX_LENGTH: usize = 160;

/// Keywords of every edition, strict and reserved.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate",
    "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in",
    "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref",
    "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// Something that needs a name.
#[derive(Clone, Copy, Debug)]
pub struct Label<'a> {
    /// The text to name it after.
    pub text: &'a str,
    /// What tells it from others whose text gives the same name.
    pub identity: &'a str,
}

/// Distinct names for `labels`, which share a scope with the `reserved` names.
///
/// Labels that would share a name each get a hash of their identity, so the result does not
/// depend on their order. Only exact duplicates are numbered.
pub fn assign(labels: &[Label<'_>], reserved: &[&str]) -> Vec<String> {
    let natural: Vec<String> = labels.iter().map(|label| identifier(label)).collect();
    // For each name, the first label that wants it, unless a different one wants it too.
    const CONTESTED: usize = usize::MAX;
    let mut claims: HashMap<&str, usize> = reserved.iter().map(|name| (*name, CONTESTED)).collect();
    for (index, name) in natural.iter().enumerate() {
        let first = claims.entry(name).or_insert(index);
        if *first != CONTESTED && labels[*first].identity != labels[index].identity {
            *first = CONTESTED;
        }
    }
    // For each name that has been numbered, the last number tried.
    let mut last_number: HashMap<String, usize> = HashMap::new();
    let mut invented: HashMap<String, usize> = HashMap::new();
    let name_of = |(index, name): (usize, &String)| {
        let base = match claims[name.as_str()] {
            first if first == index => return name.clone(),
            CONTESTED => with_hash(name, labels[index].identity),
            _ => name.clone(),
        };
        let number = last_number.entry(base.trim_end_matches('_').to_owned()).or_default();
        loop {
            *number += 1;
            let candidate = if *number == 1 {
                base.clone()
            } else {
                format!("{}_{number}", base.trim_end_matches('_'))
            };
            if !claims.contains_key(candidate.as_str())
                && invented.insert(candidate.clone(), index).is_none()
            {
                return candidate;
            }
        }
    };
    natural.iter().enumerate().map(name_of).collect()
}

fn identifier(label: &Label<'_>) -> String {
    let mut name = snake_case(label.text);
    if name.len() > MAX_LENGTH {
        name.truncate(name[..MAX_LENGTH].rfind('_').unwrap_or(MAX_LENGTH));
        name = with_hash(&name, label.identity);
    }
    match name.as_bytes() {
        [] => with_hash("case", label.identity),
        [b'0'..=b'9', ..] => format!("_{name}"),
        _ if KEYWORDS.binary_search(&name.as_str()).is_ok() => name + "_",
        _ => name,
    }
}

fn snake_case(text: &str) -> String {
    let ascii = deunicode::deunicode_with_tofu_cow(text, " ");
    let mut name = String::with_capacity(ascii.len() + 8);
    let mut previous = b' ';
    let mut rest = ascii.as_bytes();
    while let [byte, tail @ ..] = rest {
        let starts_word = match (previous, byte, tail) {
            // The plural of an acronym, as in `IDs`, is one word.
            (b'A'..=b'Z', b'A'..=b'Z', [b's'] | [b's', ..=b'`', ..]) => false,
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

/// FNV-1a, which unlike the standard hasher is the same in every release of Rust.
fn with_hash(name: &str, identity: &str) -> String {
    let hash = identity
        .bytes()
        .fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{}_{:06x}", name.trim_end_matches('_'), (hash >> 24) ^ (hash & 0xff_ffff))
}
