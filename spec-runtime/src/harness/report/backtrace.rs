//! Makes a message read the same whether or not backtraces are on, and keeps all the rest of it.

/// `text`, with each real backtrace in it spelt as Rust spells one that is switched off.
pub(super) fn without_frames(text: &str) -> String {
    without_displayed_frames(&without_debugged_frames(text))
}

/// Every backtrace passes through the standard library, so text that does not name it is an answer.
fn is_real(frames: &str) -> bool {
    frames.matches("std::").chain(frames.matches("core::")).count() >= 2
}

/// Replaces each `Backtrace [{ fn: "a" }, { fn: "b" }]`.
fn without_debugged_frames(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(start) = rest.find("Backtrace [") {
        let after = &rest[start + "Backtrace [".len()..];
        let is_end = |end: &usize| after[..*end].trim_end().trim_end_matches(',').ends_with('}');
        let end = after.match_indices(']').map(|(end, _)| end).find(is_end);
        match end.filter(|end| after.trim_start().starts_with("{ fn: ") && is_real(&after[..*end]))
        {
            Some(end) => (kept, rest) = (kept + &rest[..start] + "<disabled>", &after[end + 1..]),
            None => (kept, rest) = (kept + &rest[..rest.len() - after.len()], after),
        }
    }
    kept + rest
}

/// Replaces each run of lines like `   0: a::b` and `             at a.rs:1:2`.
fn without_displayed_frames(text: &str) -> String {
    let is_frame = |line: &&str| {
        let is_numbered = line
            .trim_start()
            .split_once(": ")
            .is_some_and(|(number, _)| number.parse::<u16>().is_ok());
        line.starts_with("      ") || (line.starts_with(' ') && is_numbered)
    };
    let (mut kept, mut rest) = (String::new(), text);
    // A list of causes numbers its lines in the same way, but indents them by one more space.
    let is_first_frame = |text: &str, at: usize| !text[..at].ends_with("\n ");
    while let Some(start) =
        rest.match_indices("   0: ").map(|(at, _)| at).find(|at| is_first_frame(rest, *at))
    {
        let length: usize =
            rest[start..].split_inclusive('\n').take_while(is_frame).map(str::len).sum();
        let (before, frames) = (&rest[..start], &rest[start..start + length]);
        rest = &rest[start + length..];
        // `anyhow` adds this heading only when it has frames to show.
        match before.strip_suffix("\n\nStack backtrace:\n") {
            _ if !is_real(frames) => kept = kept + before + frames,
            Some(message) => kept += message,
            None => kept = kept + before + "disabled backtrace",
        }
    }
    kept + rest
}

#[cfg(test)]
mod tests {
    use std::backtrace::Backtrace;

    use super::without_frames;

    #[test]
    fn only_a_real_backtrace_is_left_out() {
        let (on, off) = (Backtrace::force_capture(), Backtrace::disabled());
        assert_eq!(without_frames(&format!("a {on}b")), format!("a {off}b"));
        assert_eq!(
            without_frames(&format!("a {on:?} b {on:#?} c")),
            format!("a {off:?} b {off:?} c")
        );
        let causes = "lost\n\nCaused by:\n    0: it broke\n    1: badly";
        assert_eq!(without_frames(&format!("{causes}\n\nStack backtrace:\n{on}")), causes);
        for answer in ["<disabled>a", "Backtrace [1]", "Stack backtrace: a", "   0: a::b\n   1: c"]
        {
            assert_eq!(without_frames(answer), answer);
        }
    }
}
