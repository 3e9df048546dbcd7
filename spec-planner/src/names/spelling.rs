//! Writes punctuation as words, to tell apart texts that differ in nothing else.

/// Operators come before the characters that they are made of.
#[rustfmt::skip]
const WORDS: [(&str, &str); 47] = [
    ("||", "or"), ("&&", "and"), ("==", "eq"), ("!=", "ne"), ("<=", "le"), (">=", "ge"),
    ("<<", "shl"), (">>", "shr"), ("->", "arrow"), ("=>", "fat arrow"), ("  ", "spaces"),
    ("!", "bang"), ("\"", "quote"), ("#", "hash"), ("$", "dollar"), ("%", "percent"), ("&", "amp"),
    ("'", "apostrophe"), ("(", "lparen"), (")", "rparen"), ("*", "star"), ("+", "plus"),
    (",", "comma"), ("-", "dash"), (".", "dot"), ("/", "slash"), (":", "colon"), (";", "semicolon"),
    ("<", "lt"), ("=", "equals"), (">", "gt"), ("?", "question"), ("@", "at"), ("[", "lbracket"),
    ("\\", "backslash"), ("]", "rbracket"), ("^", "caret"), ("_", "underscore"), ("`", "backtick"),
    ("{", "lbrace"), ("|", "pipe"), ("}", "rbrace"), ("~", "tilde"),
    ("\t", "tab"), ("\n", "newline"), ("\r", "cr"), ("\0", "nul"),
];

/// `text`, with each mark for which `is_telling` as a word.
pub(super) fn spelt_out(text: &str, is_telling: impl Fn(&str) -> bool) -> String {
    let mut spelt = String::new();
    for (piece, word) in pieces(text) {
        match word.filter(|_| is_telling(piece)) {
            Some(word) => spelt.extend([" ", word, " "]),
            None => spelt += piece,
        }
    }
    spelt
}

/// The marks of `text` that have a word, in order.
pub(super) fn marks(text: &str) -> Vec<&str> {
    pieces(text).filter(|(_, word)| word.is_some()).map(|(piece, _)| piece).collect()
}

/// Each mark with its word, and each other character.
fn pieces(mut text: &str) -> impl Iterator<Item = (&str, Option<&'static str>)> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let known = (!first.is_alphanumeric())
            .then(|| WORDS.iter().find(|(mark, _)| text.starts_with(mark)))
            .flatten();
        let (piece, rest) = text.split_at(known.map_or(first.len_utf8(), |(mark, _)| mark.len()));
        text = rest;
        Some((piece, known.map(|(_, word)| *word)))
    })
}
