//! Leaves gaps in a pin where the runs of its case differed.

use spec_core::protocol::pin::GAP;

/// What all of `texts` have in common, with a gap for the rest.
pub(super) fn common<'a>(mut texts: impl Iterator<Item = &'a str>) -> String {
    let first = texts.next().unwrap_or_default().to_owned();
    texts.fold(first, |shared, next| if shared == next { shared } else { of_two(&shared, next) })
}

fn of_two(first: &str, second: &str) -> String {
    let (a, b) = (tokens(first), tokens(second));
    let gap = GAP.to_string();
    let is_reordered = a != b && sorted(&a) == sorted(&b);
    let mut kept: Vec<&str> = if a.len() == b.len() && !is_reordered {
        a.iter().zip(&b).map(|(a, b)| if a == b { *a } else { &gap }).collect()
    } else {
        let mut start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
        let from_the_end = a[start..].iter().rev().zip(b[start..].iter().rev());
        let mut end = a.len() - from_the_end.take_while(|(a, b)| a == b).count();
        if is_reordered {
            // The elements that kept their places did so by chance.
            let mut open = Vec::new();
            for (at, token) in a[..start].iter().enumerate() {
                match *token {
                    "[" | "{" => open.push(at),
                    "]" | "}" => drop(open.pop()),
                    _ => {}
                }
            }
            let colon = || a[..start].iter().rposition(|token| *token == ":");
            start = open.first().copied().or_else(colon).map_or(start, |before| before + 1);
            let is_closer = |token: &&str| matches!(*token, "]" | "}");
            end += a[end..].iter().rposition(is_closer).unwrap_or(a.len() - end);
        }
        [&a[..start], &[&gap], &a[end..]].concat()
    };
    kept.dedup_by(|a, b| **a == gap && **b == gap);
    kept.concat()
}

fn sorted<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    let mut tokens = tokens.to_vec();
    tokens.sort_unstable();
    tokens
}

/// Words, and the single characters between them. The numbers of a time, an id or an address are one
/// word, since two runs agree on its start by chance.
fn tokens(text: &str) -> Vec<&str> {
    let word = |text: &str| text.find(|own: char| !own.is_alphanumeric()).unwrap_or(text.len());
    let has_digit = |word: &str| word.contains(|own: char| own.is_ascii_digit());
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let mut end = word(rest);
        let is_number = has_digit(&rest[..end]);
        while let Some(after) = rest[end..].strip_prefix(['.', '_', '-', ':']) {
            if !is_number || !has_digit(&after[..word(after)]) {
                break;
            }
            end += 1 + word(after);
        }
        let (token, tail) = rest.split_at(end.max(first.len_utf8()));
        tokens.push(token);
        rest = tail;
    }
    tokens
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_what_differed_is_a_gap() {
        for (first, second, common) in [
            (
                "took 1.5s; actual: 10000000002",
                "took 1.5s; actual: 10000000002",
                "took 1.5s; actual: 10000000002",
            ),
            (
                "pid 41 at 2026-01-02T03:04:05: 7",
                "pid 42 at 2026-01-02T03:04:06: 7",
                "pid … at …: 7",
            ),
            ("job-41:refused", "job-42:refused", "job-…:refused"),
            ("lost a b: 7", "lost c: 7", "lost …: 7"),
            ("keys [a, b, c, d] left", "keys [a, c, b, d] left", "keys […] left"),
            ("v[0]: 7 {1: a, 2: b, 3: c}", "v[0]: 7 {1: a, 3: c, 2: b}", "v[0]: 7 {…}"),
        ] {
            assert_eq!(super::common([first, second].into_iter()), common);
        }
    }
}
