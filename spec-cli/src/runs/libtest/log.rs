//! Reads the file that libtest's `--logfile` names. Of all that tests and their runners write for
//! people, only this text decides a result.
//!
//! Stable libtest has no JSON. Unlike its standard output, the log has the same form under every
//! `--format` and at a terminal, and nothing that a test prints gets into it.

use crate::runs::events::Verdict;

/// Libtest prints this on its standard error when it is given `--logfile`. The user did not give that.
const DEPRECATION: &[u8] = b"warning: `--logfile` is deprecated";

/// A part of the log that is no entry.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("libtest's log has the line {0:?}")]
pub(super) struct StrangeLine(String);

/// The names in the log of a run with `--list`.
pub(super) fn names(log: &str) -> Result<Vec<&str>, StrangeLine> {
    let name = |line| match str::split_once(line, ' ') {
        Some(("test" | "benchmark", name)) => Ok(name),
        _ => Err(StrangeLine(line.to_owned())),
    };
    log.lines().map(name).collect()
}

/// One entry in the log of a run.
#[derive(Debug, PartialEq)]
pub(super) struct Logged<'a> {
    pub(super) name: &'a str,
    pub(super) verdict: Verdict,
    /// The reason why the test is ignored, if it has one that takes one line.
    pub(super) reason: Option<&'a str>,
}

impl Logged<'_> {
    pub(super) fn is_failure(&self) -> bool {
        self.verdict == Verdict::Failed
    }
}

/// The entries in the log of a run. Each is a status, any message, and then the test's name.
///
/// A message may take several lines, so `name_at_end` must find the name that a line ends in, if any.
/// A last entry that is not whole is left out, and so its test has no verdict.
pub(super) fn verdicts<'a>(
    log: &'a str,
    name_at_end: impl Fn(&'a str) -> Option<&'a str>,
) -> Result<Vec<Logged<'a>>, StrangeLine> {
    let whole_lines = log.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n'));
    let (mut lines, mut entries) = (whole_lines.map(without_time).peekable(), Vec::new());
    while let Some(first) = lines.next() {
        let (verdict, has_message, rest) =
            status_of(first).ok_or_else(|| StrangeLine(first.to_owned()))?;
        let (mut name, mut line) = ((!has_message).then_some(rest), Some(first));
        while let (None, Some(own)) = (name, line) {
            // A line within a message may end in a name too, but then no entry follows it.
            let is_last = lines.peek().is_none_or(|next| status_of(next).is_some());
            name = name_at_end(own).filter(|_| is_last);
            line = lines.next_if(|_| name.is_none());
        }
        let reason = name.and_then(|name| rest.strip_suffix(name)?.strip_suffix(' '));
        let reason = reason.filter(|_| verdict == Verdict::Ignored);
        entries.extend(name.map(|name| Logged { name, verdict, reason }));
    }
    Ok(entries)
}

/// The verdict of the entry that `line` seems to start. It may be a line of a message.
pub(in crate::runs) fn verdict_of(line: &str) -> Option<Verdict> {
    status_of(line).map(|(verdict, ..)| verdict)
}

/// If `line` starts an entry: its verdict, whether a message comes before the name, and what follows
/// the status.
fn status_of(line: &str) -> Option<(Verdict, bool, &str)> {
    let (status, rest) = line.split_once(' ')?;
    let has_message = status.ends_with(':') || rest.starts_with("(time limit");
    match status {
        "ok" => Some((Verdict::PASSED, false, rest)),
        "ignored" | "ignored:" => Some((Verdict::Ignored, has_message, rest)),
        "failed" | "failed:" => Some((Verdict::Failed, has_message, rest)),
        _ => line.contains(" ns/iter ").then_some((Verdict::PASSED, true, rest)),
    }
}

/// `line` without the ` <0.001s>` that `--report-time` adds.
fn without_time(line: &str) -> &str {
    let timed = line.strip_suffix("s>").and_then(|rest| rest.rsplit_once(" <"));
    timed.filter(|(_, seconds)| seconds.parse::<f64>().is_ok()).map_or(line, |(rest, _)| rest)
}

/// The name of a doctest, such as `src/lib.rs - add (line 3)`, if `line` ends in one.
pub(super) fn doctest_at_end(line: &str) -> Option<&str> {
    let (before_item, _) = line.strip_suffix(')')?.rsplit_once("(line ")?.0.rsplit_once(" - ")?;
    Some(&line[before_item.rfind(' ').map_or(0, |space| space + 1)..])
}

/// A `piece` of libtest's standard error, without its warning about the log.
pub(super) fn without_deprecation(piece: &[u8]) -> Vec<u8> {
    match piece.windows(DEPRECATION.len()).position(|window| window == DEPRECATION) {
        None => piece.to_vec(),
        Some(start) => {
            let rest = &piece[start + DEPRECATION.len()..];
            let rest = rest.strip_prefix(b"\r\n").or(rest.strip_prefix(b"\n")).unwrap_or(rest);
            [&piece[..start], &without_deprecation(rest)].concat()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Logged, StrangeLine, Verdict, doctest_at_end, verdicts};

    fn logged(name: &str, verdict: Verdict) -> Logged<'_> {
        Logged { name, verdict, reason: None }
    }

    #[test]
    fn a_message_is_never_taken_for_an_entry() {
        let log = "ok a\nignored: like a\nbut why\nok not b\nfailed: no\n  panic message: \"ok a\"\n expected: \"z\" c <0.1s>\n\
                   ignored: too slow d\nok e";
        let known = |line: &'static str| line.rsplit(' ').next().filter(|name| name.len() == 1);
        let expected = vec![
            logged("a", Verdict::PASSED),
            logged("b", Verdict::Ignored),
            logged("c", Verdict::Failed),
            Logged { reason: Some("too slow"), ..logged("d", Verdict::Ignored) },
        ];
        assert_eq!(verdicts(log, known), Ok(expected));
        assert_eq!(verdicts("fine a\n", known), Err(StrangeLine("fine a".into())));
    }

    #[test]
    fn a_doctests_name_has_spaces() {
        let log =
            "ok my src/a.rs - (line 1)\nfailed: no panic at src/a.rs:4:0 src/a.rs - f (line 4)\n";
        let expected = vec![
            logged("my src/a.rs - (line 1)", Verdict::PASSED),
            logged("src/a.rs - f (line 4)", Verdict::Failed),
        ];
        assert_eq!(verdicts(log, doctest_at_end), Ok(expected));
    }
}
