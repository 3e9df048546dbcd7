//! What the pool runners say of bad fixtures and bad drivers.

use std::thread;
use std::time::Duration;

use spec_conformance::{Fixture, mini, says};
use spec_runtime::cmap::{CmapDriver, EventType, PoolSetup};
use spec_runtime::{__private as runners, Error, Events, block_on};

fn cmap(body: &str) -> Fixture {
    Fixture::new("x.yml", format!("style: unit\n{body}"))
}

fn impatient(mut fixture: Fixture) -> Fixture {
    fixture.timeout = Duration::from_secs(3);
    fixture
}

#[test]
fn what_a_pool_runner_would_not_act_on_fails_at_its_line() {
    for (body, expected) in [
        (
            "operations: []\nevnets: []",
            "evnets is an unknown key, so it would go unchecked; did you mean `events`?",
        ),
        ("operations:\n- {name: ready, label: a}", "operations[0].label is an unknown key"),
        ("operations:\n- {name: checkout}", "did you mean `checkOut`?"),
        (
            "operations:\n- {name: checkIn, connection: c}",
            "operations[0].connection is \"c\", which is unknown",
        ),
        (
            "operations:\n- {name: ready, thread: t}",
            "operations[0].thread is \"t\", which is unknown",
        ),
        ("operations:\n- {name: waitForEvent, event: Nothing, count: 1}", "which is unknown"),
        (
            "operations:\n- {name: waitForEvent, event: ConnectionReady, count: 1, timeout: 1}",
            "waited 1ms",
        ),
        (
            "operations: []\npoolOptions: {colour: red}",
            "poolOptions.colour was not read by the driver's adapter",
        ),
        ("operations: []\npoolOptions: {backgroundThreadIntervalMS: 0}", "cannot be 0"),
        ("operations: []\nfailPoint: {}", "failPoint is an unknown key"),
        ("operations: []\nevents:", "events must be an array"),
        (
            "operations:\n- {name: waitForEvent, event: ConnectionReady, count: 0}",
            "must be 1 or more",
        ),
        ("operations: []\nversion: 2", "knows only version 1"),
        (
            "operations: []\nerror: {type: 42}",
            "error was expected, but the main thread raised none",
        ),
        ("operations:\n- {name: checkOut}", "operations[0] failed: Attempted to check out"),
        (
            "operations: []\nevents: [{type: ConnectionPoolCreated, colour: 42}]",
            "events[0].colour must be present",
        ),
    ] {
        says(cmap(body).run(&mini()), &[expected, "--> x.yml:3:"]);
    }
    says(Fixture::new("x.yml", "a: 1").run(&mini()), &["in no format that has a runner"]);
    says(
        Fixture::new("x.yml", "{avg_rtt_ms: 1, new_rtt_ms: 1, new_avg_rtt: 1, extra: 1}")
            .run(&mini()),
        &["extra is an unknown key"],
    );
    let requirement = "style: integration\noperations: []\nrunOn:\n- minVersion: '9'";
    says(
        Fixture::new("x.yml", requirement).run(&mini()),
        &["unknown requirement `minVersion`", "x.yml:4:3"],
    );
}

#[test]
fn a_fault_of_the_fixture_counts_even_on_a_thread_that_is_never_joined() {
    let operations = "operations:\n- {name: start, target: t}\n- {name: checkIn, connection: c, thread: t}\n- {name: wait, ms: 20000}";
    says(cmap(operations).run(&mini()), &["operations[1].connection is \"c\""]);
}

#[test]
fn operations_on_a_thread_that_nobody_joins_are_never_dropped() {
    let on_thread = |operations: &str| {
        let start = "poolOptions: {maxPoolSize: 1}\noperations:\n- {name: start, target: t}";
        impatient(cmap(&format!("{start}\n{operations}"))).run(&mini())
    };
    let wait = "- {name: waitForEvent, event: ConnectionPoolCleared, count: 1, thread: t}";
    says(
        on_thread(wait),
        &["timed out waiting for 1 ConnectionPoolCleared events, of which 0 came"],
    );
    says(
        on_thread(&format!("- {{name: checkOut, thread: t}}\n{wait}")),
        &["operations[2] was never checked", "operations[1] failed"],
    );
    says(
        on_thread(
            "- {name: ready}\n- {name: checkOut}\n- {name: checkOut, thread: t}\n- {name: clear, thread: t}",
        ),
        &["operations[4] was never finished"],
    );
    assert_eq!(
        on_thread(&format!(
            "- {{name: ready}}\n- {{name: wait, ms: 20, thread: t}}\n- {{name: clear, thread: t}}\n{wait}"
        )),
        Ok(())
    );
    says(unruly("unsupported", ""), &["does not support that"]);

    let draft = "style: unit\ntests:\n- operations: [{command: start, args: [t]}, {command: wait, args: [20], thread: t}, \
                 {command: clear, object: nothing, thread: t}]";
    says(Fixture::new("x.yml", draft).run(&mini()), &["operations[2].object is \"nothing\""]);
}

#[test]
fn a_dangling_reference_gives_its_path_and_the_names_that_exist() {
    let case = "style: unit\ntests:\n- operations: [{command: createPool, returnTo: pool}]\n  events:\n  - pool: {$$ref: [poll]}";
    says(
        Fixture::new("x.yml", case).run(&mini()),
        &["tests[0].events[0].pool has a dangling", "x.yml:5:5", "choose from `pool`"],
    );
}

#[test]
fn a_missing_event_is_reported_before_the_deadline() {
    let fixture = impatient(cmap("operations: []\nevents:\n- {}\n- {type: ConnectionPoolReady}"));
    says(fixture.run(&mini()), &["events[1] did not arrive", "x.yml:5:3", "ConnectionPoolCreated"]);
}

/// A pool that misbehaves in `check_out`, in the way that its `appName` names.
struct Unruly;

impl CmapDriver for Unruly {
    type Pool = (String, Events);
    type Connection = ();

    fn create(setup: &PoolSetup) -> Result<Self::Pool, Error> {
        Ok((setup.options.required("appName")?, setup.events.clone()))
    }

    fn check_out((fault, events): &Self::Pool) -> Result<(), Error> {
        events.record(EventType::CheckOutStarted.at("nowhere"));
        let events = events.clone();
        match fault.as_str() {
            "panic" => panic!("on the caller's thread"),
            "hang" => loop {
                thread::park();
            },
            "thread" => drop(
                thread::spawn(move || {
                    events.record(EventType::ConnectionCreated.at("nowhere"));
                    panic!("on its own thread");
                })
                .join(),
            ),
            "task" => drop(block_on(tokio::spawn(async { panic!("in a task") }))),
            "unsupported" => return Err(Error::unsupported("that")),
            _ => {}
        }
        Ok(())
    }

    fn close((fault, _): &Self::Pool) -> Result<(), Error> {
        assert!(fault != "close", "while closing");
        Ok(())
    }

    fn ready(_: &Self::Pool) -> Result<(), Error> {
        Err(Error::unknown_operation("ready"))
    }

    fn check_in(_: &Self::Pool, (): ()) -> Result<(), Error> {
        Ok(())
    }

    fn clear(_: &Self::Pool, _: bool) -> Result<(), Error> {
        Err(Error::unknown_operation("clear"))
    }
}

fn unruly(fault: &str, ending: &str) -> Result<(), String> {
    let start = "operations:\n- {name: start, target: worker}\n- {name: checkOut, thread: worker}";
    impatient(cmap(&format!("poolOptions: {{appName: {fault}}}\n{start}\n{ending}")))
        .run(&[runners::cmap::<Unruly>()])
}

const JOIN: &str = "- {name: waitForThread, target: worker}";

#[test]
fn a_panic_on_any_thread_fails_the_case() {
    assert_eq!(unruly("none", JOIN), Ok(()));
    says(
        unruly("panic", JOIN),
        &["thread `worker` panicked: on the caller's thread", "--> x.yml:5:3", "pools.rs:"],
    );
    says(
        unruly("thread", JOIN),
        &["panicked: on its own thread", "worker  in checkOut, operations[1] at x.yml:5:3"],
    );
    says(unruly("task", JOIN), &["thread `tokio` panicked: in a task"]);
    says(unruly("close", JOIN), &["thread `teardown` panicked: while closing"]);
}

#[test]
fn a_hang_fails_the_case_and_says_where_each_thread_was() {
    says(
        unruly("hang", JOIN),
        &[
            "timed out after 3s",
            "main    in waitForThread, operations[2] at x.yml:6:3",
            "worker  in checkOut",
        ],
    );
    let never_joined = "- {name: waitForEvent, event: ConnectionCheckOutStarted, count: 1}";
    says(unruly("hang", never_joined), &["still running", "worker  in checkOut"]);
}

#[test]
fn what_the_adapter_cannot_do_is_never_the_expected_error() {
    says(
        unruly("unsupported", &format!("{JOIN}\nerror: {{message: 42}}")),
        &["does not support that", "skip(\"x\" = \"reason\")"],
    );
}

#[test]
#[cfg_attr(any(not(server), before_4_4_7), ignore = "needs a server of 4.4.7 or later")]
fn teardown_outwaits_a_handshake_that_is_still_blocked_in_the_server() {
    // The block is longer than the case's timeout, its teardown and any ordinary command.
    let source = "
style: integration
failPoint:
  configureFailPoint: failCommand
  mode: alwaysOn
  data: {failCommands: [isMaster], blockConnection: true, blockTimeMS: 12000, appName: stuck}
poolOptions: {appName: stuck}
operations:
  - {name: ready}
  - {name: start, target: t}
  - {name: checkOut, thread: t}
  - {name: wait, ms: 500}
  - {name: clear, interruptInUseConnections: true}
  - {name: waitForEvent, event: ConnectionCheckOutFailed, count: 1}";
    let mut fixture = Fixture::new("x.yml", source);
    fixture.timeout = Duration::from_secs(6);
    assert_eq!(fixture.run(&mini()), Ok(()));
}
