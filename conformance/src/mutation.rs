//! Changes one expected value at a time, and requires its case to fail at that line.

use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex};
use std::{fs, thread};

use serde_json::Value;
use spec_core::files::glob::Glob;
use spec_core::{PathStep, ValuePath};
use spec_planner::read::{self, Syntax};
use spec_planner::{Kind, Node, known};
use spec_runtime::__private::Runner;

use super::alterations::{self, Alteration};
use super::fixture::Fixture;
use super::paths::known_files;

/// `document` with `value` at `path`, written on the same line.
fn replaced(document: &Node, path: &ValuePath, value: &Value) -> Node {
    let mut document = document.clone();
    let node = path.steps().iter().fold(&mut document, |node, step| match (&mut node.kind, step) {
        (Kind::Array(items), PathStep::Index(index)) => &mut Arc::make_mut(items)[*index],
        (Kind::Object(entries), PathStep::Key(key)) => {
            &mut Arc::make_mut(entries).iter_mut().find(|(name, _)| name == key).unwrap().1
        }
        _ => unreachable!("the path came from this document"),
    });
    let on_its_line = "\n".repeat(node.position.line - 1) + &value.to_string();
    *node = read::text(&on_its_line, Syntax::Json).unwrap();
    document
}

/// Whether a known file has an entry for the test `name`, or for its file, in any suite.
fn is_declared(name: &str) -> bool {
    static DECLARED: LazyLock<Vec<Glob>> = LazyLock::new(|| {
        known_files()
            .into_iter()
            .flat_map(|file| known::entries(&fs::read(file).unwrap()).unwrap())
            .filter_map(|entry| Glob::new(&format!("*{}", entry.test.split_once("::")?.1)).ok())
            .collect()
    });
    DECLARED.iter().any(|pattern| pattern.covers(name, "::"))
}

/// Tries the alterations of one file, at most `per_case` for each case that passes as it is.
/// Gives how many it tried, and what went wrong.
fn alter<D>(fixture: &Fixture, runners: &[Runner<D>], per_case: usize) -> (usize, Vec<String>) {
    let original = fixture.load(&fixture.document);
    let (mut tried, mut faults) = (0, Vec::new());
    for (index, entry) in original.entries().enumerate() {
        let mut candidates = alterations::of(&entry);
        if candidates.is_empty() || entry.ignored.is_some() {
            continue;
        }
        if let Err(report) = original.run(&entry, runners) {
            let must_fail = entry.name.contains("valid_fail::");
            match must_fail
                || report.contains("the driver does not support")
                || is_declared(entry.name)
            {
                true => println!(
                    "{} is unsupported or is a known failure, so it is not altered",
                    entry.name
                ),
                false => faults.push(format!(
                    "{} fails as it is, and no known file says so:\n{report}",
                    entry.name
                )),
            }
            continue;
        }
        fastrand::Rng::with_seed(entry.case_json.len() as u64).shuffle(&mut candidates);
        for Alteration { path, wrong, fails_in_place } in candidates
            .into_iter()
            .take(if entry.requirements.is_some() { per_case } else { usize::MAX })
        {
            let run = |wrong| {
                let altered = fixture.load(&replaced(&fixture.document, &path, wrong));
                altered.run(&altered.entries().nth(index).unwrap(), runners)
            };
            let place = format!("--> {}:{}:", fixture.path, fixture.document.locate(&path).line);
            match wrong.iter().try_for_each(run) {
                Err(report) if !fails_in_place || report.contains(&place) => {}
                Err(report) => {
                    faults.push(format!("{}: {path} failed elsewhere:\n{report}", fixture.path))
                }
                Ok(()) => faults.push(format!(
                    "{}: {path} was changed, and the case still passed",
                    fixture.path
                )),
            }
            tried += 1;
        }
    }
    (tried, faults)
}

/// Asserts that each alteration fails at its line, and that `at_least` so many were tried. A case
/// that needs a server gets `per_case` of them.
pub fn check_mutations<D>(
    root: &Path,
    pattern: &str,
    runners: &[Runner<D>],
    per_case: usize,
    at_least: usize,
) {
    let per_case = if std::env::var_os("SPEC_ALTER_ALL").is_some() { usize::MAX } else { per_case };
    let queue = Mutex::new(Fixture::all(root, pattern));
    let work = || {
        std::iter::from_fn(|| queue.lock().unwrap().pop())
            .map(|fixture| alter(&fixture, runners, per_case))
            .collect::<Vec<_>>()
    };
    let results: Vec<_> = thread::scope(|scope| {
        [(); 4]
            .map(|()| scope.spawn(work))
            .into_iter()
            .flat_map(|worker| worker.join().unwrap())
            .collect()
    });
    let tried: usize = results.iter().map(|(tried, _)| tried).sum();
    let faults: Vec<_> = results.into_iter().flat_map(|(_, faults)| faults).collect();
    println!("{pattern}: {tried} alterations");
    assert!(
        faults.is_empty(),
        "{} of {tried} alterations went wrong:\n{}",
        faults.len(),
        faults.join("\n\n")
    );
    assert!(tried >= at_least, "only {tried} alterations were tried");
}
