//! The text that an expected failure is pinned to.

/// Stands for any text.
pub const GAP: char = '…';
/// A longer message is cut.
const MAX_LENGTH: usize = 200;

/// Whether `failure` has the text `pinned`, in whole words and however it is spaced.
pub fn matches(pinned: &str, failure: &str) -> bool {
    let (pinned, failure) = (on_one_line(pinned), on_one_line(failure));
    let (mut from, pieces): (_, Vec<&str>) = (0, pinned.split(GAP).collect());
    for (index, piece) in pieces.iter().enumerate() {
        // Beside a gap, a word may go on.
        let is_whole = |start: &usize| {
            let (before, after) = (&failure[..*start], &failure[start + piece.len()..]);
            (index > 0 || !runs_on(before, piece))
                && (index + 1 < pieces.len() || !runs_on(piece, after))
        };
        let starts = (from..=failure.len())
            .filter(|start| failure.get(*start..).is_some_and(|rest| rest.starts_with(piece)));
        match starts.into_iter().find(is_whole) {
            Some(start) => from = start + piece.len(),
            None => return false,
        }
    }
    true
}

/// Whether one word or number runs from the end of `before` into `after`.
fn runs_on(before: &str, after: &str) -> bool {
    let is_fraction = before.ends_with(|c: char| c.is_ascii_digit())
        && after
            .strip_prefix('.')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    is_fraction
        || (before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric))
}

/// The text to pin `failure` to: all of it, but for what differs from run to run.
pub fn stable(failure: &str) -> String {
    let failure = on_one_line(failure);
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '.' | '-');
    let (mut pinned, mut rest) = (String::new(), failure.as_str());
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()).max(first.len_utf8());
        let (word, tail) = rest.split_at(length);
        if pinned.chars().count() + word.chars().count() > MAX_LENGTH && !pinned.is_empty() {
            return format!("{}{GAP}", pinned.trim_end_matches(GAP));
        }
        if varies(word, pinned.ends_with(':')) && length < failure.len() {
            pinned.push(GAP);
        } else {
            pinned += word;
        }
        rest = tail;
    }
    pinned
}

/// Whether `word` looks like a port, a time, an address or a random id.
fn varies(word: &str, follows_colon: bool) -> bool {
    let word = word.trim_end_matches('.');
    let is_port = follows_colon && word.len() >= 4 && word.parse::<u16>().is_ok();
    let is_time = ["ns", "µs", "ms", "s"].iter().any(|unit| {
        word.strip_suffix(unit)
            .is_some_and(|number| number.contains('.') && number.parse::<f64>().is_ok())
    });
    let digits = word.strip_prefix("0x").unwrap_or(word);
    let is_id = digits.len() >= 10 && digits.chars().all(|c| c.is_ascii_hexdigit() || c == '-');
    is_port || is_time || is_id
}

fn on_one_line(text: &str) -> String {
    crate::one_line(&text.split_whitespace().collect::<Vec<_>>().join(" "))
}
