//! The `message` of a known file, which is searched for in a failure's text.

/// Stands for any text.
pub const GAP: char = '…';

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

/// `text` with single spaces, as it is matched.
pub fn on_one_line(text: &str) -> String {
    crate::one_line(&text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// A test's name without the number that tells cases with one description apart.
pub fn unnumbered(name: &str) -> &str {
    let numbered = name
        .rsplit_once('_')
        .filter(|(_, number)| number.parse::<usize>().is_ok_and(|number| number > 1));
    numbered.map_or(name, |(base, _)| base)
}
