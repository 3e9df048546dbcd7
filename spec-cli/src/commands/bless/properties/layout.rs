//! The writer changes the bytes of the entries that change, and no others.

use fastrand::Rng;
use spec_planner::known::{self, Entry, Exception};

use super::files::any_file;
use crate::commands::bless::edit::Edit;
use crate::commands::bless::writer;

fn entries(file: &str) -> Vec<Entry> {
    known::entries(file.as_bytes()).expect(file)
}

fn entry(yaml: &str) -> Entry {
    entries(&format!("version: 4\ncases: [{yaml}]")).remove(0)
}

fn written(file: &str, edits: &[Edit]) -> (String, Vec<String>) {
    let written = writer::apply(file.as_bytes(), &entries(file), edits);
    let written = written.unwrap_or_else(|error| panic!("{error}\n{file}\n{edits:?}"));
    (written.text, written.lost_comments.into_iter().map(|(_, comment)| comment).collect())
}

fn renamed(file: &str, number: usize, name: &str) -> Edit {
    Edit::Change(number, Entry { test: name.to_owned(), ..entries(file).remove(number) })
}

fn narrowed(mut entry: Entry, test: &str) -> Entry {
    entry.except.push(Exception { test: test.to_owned(), on: "8.0 single".parse().ok() });
    entry
}

#[test]
fn order_style_comments_and_line_ends_are_kept() {
    let before = "\u{feff}# top\nversion: '3'\ncases: # list\n- {test: s::z,   skip: slow}\t# one\n\n# two\n\
                  - cause: x\n  tests:\n     - \"s::m\" # three\n     - s::a # four\n# end";
    let after = "\u{feff}# top\nversion: '4'\ncases: # list\n\
                 - {test: s::z,   skip: slow, except: [s::z::k on 8.0 single]}\t# one\n\n# two\n\
                 - cause: x\n  tests:\n     - \"s::n\" # three\n     - s::b\n- test: s::c\n  skip: |-\n    two\n    lines\n# end";
    for ending in ["\n", "\r\n"] {
        let before = before.replace('\n', ending);
        let edits = [
            Edit::Change(0, narrowed(entries(&before).remove(0), "s::z::k")),
            renamed(&before, 1, "s::n"),
            Edit::Remove(2),
            Edit::Add(entry("{cause: x, tests: [s::b]}")),
            Edit::Add(entry(r#"{test: s::c, skip: "two\nlines"}"#)),
        ];
        assert_eq!(
            written(&before, &edits),
            (after.replace('\n', ending), vec!["# four".to_owned()])
        );
    }
}

#[test]
fn the_comments_of_an_entry_go_with_it_and_never_come_to_head_another() {
    let kept =
        "version: 1\ncases:\n  # all\n\n  - test: s::a\n    skip: |\n      # text\n    # below a";
    let before =
        format!("{kept}\n  # above b\n  - test: s::b\n    skip: x\n        # below b\n# end\n");
    let edits = [Edit::Remove(1), Edit::Add(entry("{test: s::c, skip: y}"))];
    let (text, lost) = written(&before, &edits);
    assert_eq!(text, format!("{kept}\n  - test: s::c\n    skip: y\n# end\n"));
    assert_eq!(lost, ["# above b", "# below b"]);

    let edits = [Edit::Remove(1), Edit::Add(entry("{cause: y, tests: [s::b]}"))];
    let carried =
        "  - cause: y\n    tests:\n      # above b\n      # below b\n      - s::b\n# end\n";
    assert_eq!(
        written(&before, &edits),
        (format!("{kept}\n{carried}").replacen('1', "3", 1), Vec::new())
    );
}

#[test]
fn each_test_of_a_list_that_goes_takes_its_own_comments() {
    let before = "version: 3\ncases:\n- cause: x\n  tests:\n  - s::a # of a\n  # of b\n  - s::b\n  - s::c # of c\n";
    let removed = (0..3).map(Edit::Remove);
    let edits = Vec::from_iter(removed.chain([Edit::Add(entry("{cause: y, tests: [s::b]}"))]));
    let written = writer::apply(before.as_bytes(), &entries(before), &edits).unwrap();
    assert_eq!(written.text, "version: 3\ncases:\n- cause: y\n  tests:\n    # of b\n    - s::b\n");
    assert_eq!(written.lost_comments, [(0, "# of a".to_owned()), (2, "# of c".to_owned())]);
}

#[test]
fn an_alias_outlives_its_anchor_and_a_shared_list_changes_for_one_entry_alone() {
    let before = "version: 4\ncases:\n- {test: s::a, skip: &why slow, servers: &old [{maxServerVersion: 4.10}]}\n\
                  - {test: s::b, skip: *why, servers: *old, except: &but [s::b::c]}\n- {test: s, skip: x, except: *but}\n";
    assert_eq!(written(before, &[renamed(before, 0, "s::d")]).0, before.replace("s::a", "s::d"));
    assert!(
        written(before, &[Edit::Remove(0)])
            .0
            .contains("skip: slow, servers: [{ maxServerVersion: 4.10 }]")
    );
    for number in [1, 2] {
        let edit = Edit::Change(number, narrowed(entries(before).remove(number), "s::b::e"));
        assert_eq!(written(before, &[edit]).0.matches("s::b::e").count(), 1);
    }
}

#[test]
fn any_edits_can_be_made_to_any_file_and_any_text_reads_back() {
    #[rustfmt::skip]
    let pieces = [
        "a", " ", "#", ": ", "'", "\"", "\\", "\n", "\t", "- ", "*", "é", "\u{85}", "\u{2028}", "{", ",", "null", "\u{1b}",
    ];
    let names = Vec::from_iter(('a'..='j').map(|own| format!("s::x::{own}")));
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (file, mut edits) = (any_file(rng, &names), Vec::new());
        let before = entries(&file);
        for (number, old) in before.iter().enumerate() {
            edits.extend(match rng.u8(..5) {
                0 => Some(Edit::Remove(number)),
                1 => Some(renamed(&file, number, &format!("s::y::n{number}"))),
                2 => Some(Edit::Change(
                    number,
                    narrowed(old.clone(), if old.listing.is_some() { &old.test } else { "s::e" }),
                )),
                _ => None,
            });
        }
        for number in 0..rng.usize(1..4) {
            let reason =
                (0..rng.usize(1..6)).map(|_| rng.choice(pieces).unwrap()).chain(["x"]).collect();
            let fresh = || Entry {
                reason,
                ..entry("{cause: c, tests: {s::a: [{kind: k, got: '[1, 2]'}, {kind: l}]}}")
            };
            let like = rng.choice(&before).filter(|_| number > 0).cloned().unwrap_or_else(fresh);
            edits.push(Edit::Add(Entry {
                test: format!("s::z::n{number}"),
                except: Vec::new(),
                ..like
            }));
        }
        // The writer reads its text back, and refuses one that does not say what was meant.
        let (text, lost) = written(&file, &edits);
        let count = |text: &str| text.matches("# <c").count();
        assert_eq!(count(&text) + count(&lost.concat()), count(&file), "{file}\n{text}");
        let is_json = |text: &str| serde_json::from_str::<serde_json::Value>(text).is_ok();
        assert!(is_json(&text) || !is_json(&file) || file == "{}", "{file}\n{text}");
        if edits.iter().all(|edit| matches!(edit, Edit::Add(_))) && !before.is_empty() {
            let mut rest = text.chars();
            let mut old = file.chars().filter(|own| !own.is_ascii_digit());
            assert!(old.all(|own| rest.any(|other| other == own)), "{file}\n{text}");
        }
    }
}
