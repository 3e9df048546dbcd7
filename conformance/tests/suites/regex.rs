//! The `regex` crate, on its own project's cases.

use serde_json::{Value, json};
use spec_runtime::{Case, spec_tests};

#[spec_tests(
    "regex/**/*.toml",
    root = "${SPEC_SUITES}",
    read = "toml",
    cases = "test",
    // The filters below leave only the values of these two keys that the crate has.
    strict(whole_file, "match-kind", "search-kind"),
    skip_where(
        "@['match-kind'] == 'all' || @['search-kind'] == 'earliest' || @['search-kind'] == 'overlapping'" = "only regex-automata has this kind of search",
        "@.regex[0] || @.bounds" = "only regex-automata gives the matches of a set, or of a search with bounds",
    ),
    known = "known/regex.yml"
)]
fn regex_suite(case: Case) {
    let flag = |key, default| case.get::<Option<bool>>(key).unwrap_or(default);
    let terminator =
        case.get::<Option<String>>("line-terminator").map_or(b'\n', |text| unescaped(&text)[0]);
    let (pattern, haystack) = (case.get::<String>("regex"), case.get::<String>("haystack"));
    let haystack =
        if flag("unescape", false) { unescaped(&haystack) } else { haystack.into_bytes() };
    // The searches of text and of bytes have the same methods, but no common trait.
    macro_rules! search {
        ($builder:ty, $haystack:expr) => {{
            let mut builder = <$builder>::new(&pattern);
            builder.case_insensitive(flag("case-insensitive", false));
            builder.unicode(flag("unicode", true)).line_terminator(terminator);
            builder.build().map(|regex| {
                let matches = regex.captures_iter($haystack).map(|groups| {
                    Vec::from_iter(groups.iter().map(|span| Some([span?.start(), span?.end()])))
                });
                Vec::from_iter(matches)
            })
        }};
    }
    let found = if flag("utf8", true) {
        search!(
            regex::RegexBuilder,
            str::from_utf8(&haystack).expect("a search of text needs text")
        )
    } else {
        search!(regex::bytes::RegexBuilder, &haystack)
    };
    assert_eq!(found.is_ok(), flag("compiles", true), "whether it compiles");
    let mut found = found.unwrap_or_default();
    if flag("anchored", false) {
        // Each match must start where the last one ended, or one byte on if that one was empty.
        let mut latest = 0;
        let adjacent = found.iter().map_while(|groups| {
            let [start, end] = groups[0]?;
            (start <= std::mem::replace(&mut latest, end + usize::from(start == end))).then_some(())
        });
        found.truncate(adjacent.count());
    }
    found.truncate(case.get::<Option<usize>>("match-limit").unwrap_or(usize::MAX));
    // A match is written as its span, or as the spans of its groups with `[]` for one that took no part.
    let has_groups = case.value()["matches"][0][0].is_array();
    let written = |groups: Vec<Option<[usize; 2]>>| match has_groups {
        true => groups.into_iter().map(|span| span.map_or(json!([]), |span| json!(span))).collect(),
        false => json!(groups[0]),
    };
    case.check("matches", found.into_iter().map(written).collect::<Value>());
}

/// The bytes of `text`, in which `\xFF`, `\n` and their like stand for one byte.
fn unescaped(text: &str) -> Vec<u8> {
    let escape = regex::bytes::Regex::new(r"\\(x[[:xdigit:]]{2}|[nrt0\\])").unwrap();
    let byte = |found: &regex::bytes::Captures<'_>| match &found[1] {
        [b'x', digits @ ..] => [u8::from_str_radix(str::from_utf8(digits).unwrap(), 16).unwrap()],
        b"n" => *b"\n",
        b"r" => *b"\r",
        b"t" => *b"\t",
        b"0" => [0],
        _ => *b"\\",
    };
    escape.replace_all(text.as_bytes(), byte).into_owned()
}
