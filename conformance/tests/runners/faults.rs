//! Each file in `faults/` gets the result that its name promises, for the reason that it names.

use spec_conformance::{Fixture, faults, mini, official, says};
use spec_runtime::__private::Runner;

/// Each case that must fail, and what its report must say.
#[rustfmt::skip]
const REASONS: [(&str, &str); 28] = [
    ("fail_count_of_ignored_command", "ignores"),
    ("fail_thread_unknown_label", "operations[2].connection is \"nosuch\", which is unknown"),
    ("fail_thread_unmet_wait", "waited 50ms for 5 ConnectionPoolCleared events, and 0 came"),
    ("either_surplus_race::without_kill_cursors", "lists 2 events, but there were more"),
    ("fail_adapter_own_error::no_models", "does not support this without the argument `models`"),
    ("fail_adapter_own_error::adapter_parses_namespace", "does not support a `namespace` that"),
    ("fail_auth_error_is_client_error", "isClientError does not match"),
    ("fail_redacted_by_substring", "failureIsRedacted does not match"),
    ("fail_refused_for_another_cause", "does not support this URI"),
    ("fail_span_with_open_parent_is_root", "the parent of the span \"insert au.k\", which never ended"),
    ("fail_stand_in_gets_credit::its_command_is_counted", "does not support the operation `rename`"),
    ("fail_stand_in_gets_credit::its_command_is_expected", "does not support the operation `rename`"),
    ("fail_checked_out_waits::zero_while_one_is_out", "operations[4].arguments.connections does not match"),
    ("fail_count_swallows_errors::field_the_event_lacks", "databaseName is not in the driver's event"),
    ("fail_count_swallows_errors::undefined_entity", "names the undefined entity `nosuch`"),
    ("fail_error_contains_debug::insert_many", "errorContains does not match"),
    ("fail_gridfs_client_error::upload", "isClientError does not match"),
    ("fail_late_event::closed_after_the_last_operation", "events[0] did not arrive within 1s"),
    ("fail_null_expectations::case_", "must be a string, not null"),
    ("fail_null_expectations::no_labels", "errorLabelsContain must be an array of one or more"),
    ("fail_outcome_types::double", "x is of the type Double, but Int is stored"),
    ("fail_outcome_types::long", "x is of the type Long, but Int is stored"),
    ("fail_placeholder::inserted", "document.x is a `$$placeholder`"),
    ("fail_placeholder::satisfies_expect_error", "filter.x is a `$$placeholder`"),
    ("fail_thread_over_10s::thirteen_seconds", "did not finish within 10s"),
    ("fail_unobserved::empty_list", "the client observes no event of this type"),
    ("fail_unobserved::count_zero", "the client does not observe it"),
    ("fail_w0_refusal::validation", "does not support w:0"),
];

/// Runs every case of the files that `pattern` matches, and gives how many there were.
fn check<D>(pattern: &str, runners: &[Runner<D>]) -> usize {
    let mut cases = 0;
    for fixture in Fixture::all(&faults(), pattern) {
        let loaded = fixture.load(&fixture.document);
        for entry in loaded.entries() {
            let (_, name) = entry.name.split_once("::").unwrap();
            match REASONS.iter().find(|(failing, _)| name.starts_with(failing)) {
                Some((_, reason)) => says(loaded.run(&entry, runners), &[reason]),
                None => {
                    assert!(!name.starts_with("fail"), "{name} has no reason listed");
                    loaded.run(&entry, runners).unwrap_or_else(|report| panic!("{name}: {report}"));
                }
            }
            cases += 1;
        }
    }
    cases
}

#[test]
fn threads_that_nobody_joins() {
    assert_eq!(check("*/fail-thread-un*", &mini()), 2);
}

#[test]
fn formats_that_need_no_server() {
    assert_eq!(check("offline/*", &official()), 4);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_surplus_event_from_drop() {
    assert_eq!(check("*/either-*", &official()), 2);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn unified_cases_that_must_fail() {
    assert_eq!(check("unified/fail-*", &official()), 24);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn cases_that_must_pass() {
    assert_eq!(check("{unified/pass-*,*/pass-drop-*}", &official()), 10);
    assert_eq!(check("*/pass-window-*", &mini()), 1);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_misspelt_fail_point_fails_only_its_own_case() {
    let [misspelt, next] = ["fail-misspelt-fail-point.yml", "pass-next-case-runs.yml"]
        .map(|name| Fixture::all(&faults().join("deployments"), name).remove(0));
    let report = misspelt.run(&official()).unwrap_err();
    assert!(report.contains("failComand") && !report.contains("teardown"), "{report}");
    next.run(&official()).unwrap();
}
