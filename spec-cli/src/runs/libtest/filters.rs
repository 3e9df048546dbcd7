//! Changes which tests libtest's arguments choose, and leaves its other options as they are.

use std::ffi::OsString;

/// The options that take a value, besides `--skip`.
const TAKE_A_VALUE: [&str; 6] =
    ["--test-threads", "--format", "--color", "--logfile", "--shuffle-seed", "-Z"];

/// `arguments`, with `--include-ignored` in place of `--ignored`. Libtest does not know that an
/// unsuited test is ignored, so `--ignored` would leave that test out.
pub(super) fn widened(arguments: &[OsString]) -> Vec<OsString> {
    let widen = |word: &OsString| {
        if word == "--ignored" { "--include-ignored".into() } else { word.clone() }
    };
    arguments.iter().map(widen).collect()
}

/// `arguments`, with filters that choose exactly `names` in place of their own.
pub(super) fn choosing(names: &[String], arguments: &[OsString]) -> Vec<OsString> {
    let (mut words, mut kept) = (widened(arguments).into_iter(), Vec::new());
    while let Some(word) = words.next().filter(|word| word != "--") {
        match &*word.to_string_lossy() {
            "--skip" => drop(words.next()),
            option if TAKE_A_VALUE.contains(&option) => {
                kept.extend([word.clone()].into_iter().chain(words.next()))
            }
            option if option == "--exact" || option.starts_with("--skip=") => {}
            option if option.starts_with('-') => kept.push(word.clone()),
            _ => {}
        }
    }
    kept.into_iter().chain(["--exact".into()]).chain(names.iter().map(Into::into)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_filters_are_replaced() {
        let line =
            "a --skip b --test-threads 2 --exact --ignored --skip=c -q --color=never d -- -e";
        let arguments = Vec::from_iter(line.split(' ').map(Into::into));
        assert_eq!(
            super::choosing(&["x".into(), "y".into()], &arguments).join(" ".as_ref()),
            "--test-threads 2 --include-ignored -q --color=never --exact x y"
        );
    }
}
