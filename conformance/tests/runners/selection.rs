//! The selection runner asks a driver only for what a case expects.

use std::time::Duration;

use spec_conformance::{Fixture, faults, says};
use spec_runtime::selection::{Request, SelectionDriver};
use spec_runtime::{__private as runners, Error};

/// A driver that cannot show its suitable servers.
struct WindowOnly;

impl SelectionDriver for WindowOnly {
    fn average_rtt(_: Option<Duration>, _: Duration) -> Result<Duration, Error> {
        Err(Error::unsupported("averages"))
    }

    fn suitable_servers(_: &Request) -> Result<Vec<String>, Error> {
        Err(Error::unsupported("listing suitable servers"))
    }

    fn in_latency_window(request: &Request) -> Result<Vec<String>, Error> {
        mini_driver::SpecDriver::in_latency_window(request)
    }

    fn selector(request: &Request) -> Result<impl FnMut() -> Option<String>, Error> {
        mini_driver::SpecDriver::selector(request)
    }
}

fn run(rest: &str) -> Result<(), String> {
    let topology = "topology_description: {type: ReplicaSetNoPrimary, servers: [{address: 'a:1', type: RSSecondary}]}";
    Fixture::new("x.yml", format!("{topology}\n{rest}")).run(&[runners::selection::<WindowOnly>()])
}

#[test]
fn a_stage_that_is_not_expected_is_not_asked_for() {
    let fixture = &Fixture::all(&faults(), "*/pass-window-only.yml")[0];
    assert_eq!(fixture.run(&[runners::selection::<WindowOnly>()]), Ok(()));
    assert_eq!(
        run("read_preference: {mode: Nearest, maxStalenessSeconds: 1}\nerror: true"),
        Ok(())
    );
    says(run("error: true"), &["was expected, but these servers were found"]);
    says(run("suitable_servers: []\nin_latency_window: []"), &["does not support listing"]);
}

#[test]
fn a_tolerance_that_accepts_anything_is_refused() {
    let outcome = "iterations: 1\noutcome: {tolerance: 1, expected_frequencies: {'a:1': 0.5}}";
    says(run(outcome), &["outcome.tolerance must be at least 0, and less than 1"]);
}
