//! Nothing that breaks the unified format's schema is accepted.

use spec_conformance::{Fixture, cargo_spec, official, run, upstream};

const FOLDER: &str = "unified-test-format/invalid";

/// Upstream names each file for the rule that it breaks. This is part of a name, and what the
/// refusal may then say. The first that fits is used.
#[rustfmt::skip]
const REFUSALS: [(&str, &[&str]); 19] = [
    // The runner refuses these whole, and so never comes to their faults.
    ("clientEncryption", &["no client-side encryption"]),
    ("entity-stream", &["stream is an unknown key"]),
    // These have an earlier fault than the one that they are named for.
    ("expectedTracingSpans", &["expectTracingMessages must be an array"]),
    ("operation-expectEvents", &["expectEvents is an unknown key"]),
    ("schemaVersion-required", &["no `schemaVersion`", "no format that has a runner"]),
    ("_eventType", &["is not of this list's `eventType`"]),
    ("conflicts_with", &["contradicts"]),
    ("-const", &["cannot be false"]),
    ("-property-value", &["is unknown"]),
    ("PropertyType", &["must be"]),
    ("-additionalProperties", &["unknown", "must have"]),
    ("-enum", &["unknown", "is not a topology", "must be"]),
    ("-items", &["must be", "is not a"]),
    ("-maxProperties", &["exactly one key"]),
    ("-minItems", &["one or more"]),
    ("-minProperties", &["exactly one key", "is empty", "names no", "cannot be {}", "needs an assertion"]),
    ("-pattern", &["is not a version"]),
    ("-required", &["needs the key", "must have"]),
    ("-type", &["must be", "cannot be", "expected a list", "is not a", "invalid type"]),
];

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn each_file_is_refused_for_the_rule_that_it_breaks() {
    for fixture in Fixture::all(&upstream(), &format!("{FOLDER}/*.json")) {
        let (loaded, name) = (fixture.load(&fixture.document), &fixture.path);
        let report = loaded.entries().find_map(|entry| loaded.validate(&entry).err()).expect(name);
        let (_, wordings) = REFUSALS.iter().find(|(part, _)| name.contains(part)).expect(name);
        let headline = report.lines().next().unwrap();
        assert!(wordings.iter().any(|wording| headline.contains(wording)), "{name}: {report}");
    }
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn check_refuses_every_file() {
    let output = run(cargo_spec().args(["check", "--strict"]).arg(upstream().join(FOLDER)));
    output.failed().says("checked 266 files");
    for fixture in Fixture::all(&upstream(), &format!("{FOLDER}/*.json")) {
        output.says(&format!("{}:", fixture.path));
    }
}

#[test]
#[cfg_attr(not(all(upstream, server)), ignore = "needs SPEC_UPSTREAM and a server")]
fn no_case_passes() {
    for fixture in Fixture::all(&upstream(), &format!("{FOLDER}/*.json")) {
        let loaded = fixture.load(&fixture.document);
        let outcomes: Vec<_> =
            loaded.entries().map(|entry| loaded.run(&entry, &official())).collect();
        assert!(!outcomes.is_empty() && outcomes.iter().all(Result::is_err), "{}", fixture.path);
    }
}
