//! The manual's first unified adapter passes real cases.

#[path = "../../../examples/first-adapter.rs"]
mod example;

use spec_conformance::{Fixture, upstream};
use spec_runtime::__private as runners;

#[test]
#[cfg_attr(not(all(server, upstream)), ignore = "needs a server and SPEC_UPSTREAM")]
fn it_passes_the_crud_cases_that_it_has_operations_for() {
    let fixtures = Fixture::all(&upstream(), "unified/crud/{insertOne,deleteOne,find}*.yml");
    let runners = [runners::unified::<example::Adapter>()];
    let (passed, failed): (Vec<_>, Vec<_>) = fixtures
        .iter()
        .flat_map(|fixture| fixture.run_where(&runners, |_| true))
        .partition(|(_, verdict)| verdict.is_ok());
    for (name, verdict) in failed {
        let report = verdict.unwrap_err();
        let lacks = [
            "does not support",
            "was not read by the driver's adapter",
            "errorResponse is missing",
        ];
        assert!(lacks.iter().any(|lack| report.contains(lack)), "{name}: {report}");
    }
    assert_eq!(passed.len(), 6, "{passed:?}");
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_find_whose_result_is_saved_is_read_to_its_end() {
    let path = spec_conformance::faults().join("first-adapters/fail-saved-find-is-never-read.yml");
    // This adapter takes no batch size, so the collection must be larger than the server's first batch.
    let source = std::fs::read_to_string(path)
        .unwrap()
        .replace(", batchSize: 2", "")
        .replace("{_id: 3}", &["{}"; 100].join(", "));
    let fixture = Fixture::new("find.yml", source);
    spec_conformance::says(
        fixture.run(&[runners::unified::<example::Adapter>()]),
        &["operations[1]", "failCommand"],
    );
}
