//! Malformed fixtures and wrong drivers, in the formats that need no server.

use std::time::Duration;

use serde_json::{Value, json};
use spec_conformance::{Fixture, official, says};
use spec_runtime::bson_corpus::CorpusDriver;
use spec_runtime::connection_string::{ConnectionString, ConnectionStringDriver};
use spec_runtime::sdam::{ApplicationError, SdamDriver, TopologyEventType};
use spec_runtime::{__private as runners, Error, Events, block_on};

fn on_official(source: &str) -> Result<(), String> {
    Fixture::new("a.yml", source).run(&official())
}

#[test]
fn a_case_that_would_check_nothing_is_refused() {
    let vector = "test_key: v\ntests: [{valid: false, dtype_hex: '0x03'}]";
    for (source, expected) in [
        ("tests: [{uri: x, valid: false, options: {w: 1}}]", "options cannot be checked"),
        (
            "tests: [{uri: x, valid: false, credential: {source: a}}]",
            "credential cannot be checked",
        ),
        ("tests: [{uri: 'mongodb://a', valid: true, host: []}]", "did you mean `hosts`?"),
        ("bson_type: '0x01'\nvalid: []", "needs a case in"),
        (
            "bson_type: '0x01'\ndecodeErrors: [{bson: '00'}]\nvalids: [1]\nparseErrors: [{string: '{}'}]",
            "valids is an unknown key",
        ),
        ("bson_type: '0x01'\ndecodeErrors: [{bson: '0G'}]", "must be pairs of hex digits"),
        ("bson_type: '0x00'\nparseErrors: [{string: '{'}]", "must hold JSON"),
        (vector, "needs the key `vector`"),
    ] {
        says(on_official(source), &[expected]);
    }
}

#[test]
fn what_the_driver_lacks_is_not_the_expected_refusal() {
    says(
        on_official("tests: [{uri: 'mongodb://a/?novel=1', valid: false}]"),
        &["does not support"],
    );
    let too_big = "test_key: v\ntests: [{valid: false, dtype_hex: '0x03', vector: [300]}]";
    says(on_official(too_big), &["does not support"]);
}

#[test]
fn a_bson_failure_shows_the_first_byte_that_differs_and_its_input() {
    let source = "bson_type: '0x08'\nvalid:\n- canonical_bson: '090000000861000100'\n  \
        canonical_extjson: '{\"a\": true}'\n  degenerate_bson: '090000000861000000'";
    let shown = [
        "differs first at byte 7",
        "61 00 [01] 00",
        "61 00 [00] 00",
        "a.yml:5:3: given valid[0].degenerate_bson",
    ];
    says(on_official(source), &shown);
}

#[test]
fn a_warning_counts_either_way_even_beside_a_refusal() {
    struct Grumbler;
    impl ConnectionStringDriver for Grumbler {
        fn parse(_: &str, warnings: &mut Vec<String>) -> Result<ConnectionString, Error> {
            warnings.push("hmm".to_owned());
            Err(Error::new("no"))
        }
    }
    let run = |warning: bool| {
        let source = format!("tests: [{{uri: x, valid: false, warning: {warning}}}]");
        Fixture::new("a.yml", source).run(&[runners::connection_string::<Grumbler>()])
    };
    assert_eq!(run(true), Ok(()));
    says(run(false), &["warning is false, but the driver warned", "hmm"]);
}

/// A topology that does as each response tells it.
struct Puppet;

impl SdamDriver for Puppet {
    type Topology = (Events, Value);

    fn create(_: &str, events: Events) -> Result<Self::Topology, Error> {
        Ok((events, json!({ "topologyType": "Unknown", "servers": [] })))
    }

    fn hello(
        (events, description): &mut Self::Topology,
        _: &str,
        response: &Value,
    ) -> Result<(), Error> {
        description["topologyType"] = "Single".into();
        description["servers"] = response["servers"].clone();
        let (events, ids) =
            (events.clone(), response["ids"].as_array().cloned().unwrap_or_default());
        // As in a real async driver, the events come from a task, after this has returned.
        let publish = async move {
            for id in ids {
                std::thread::sleep(Duration::from_millis(5));
                events.record(TopologyEventType::TopologyOpening.of(id));
            }
        };
        block_on(async { drop(tokio::spawn(publish)) });
        Ok(())
    }

    fn network_error(_: &mut Self::Topology, _: &str) -> Result<(), Error> {
        Err(Error::unsupported("errors"))
    }

    fn application_error(_: &mut Self::Topology, _: &ApplicationError) -> Result<(), Error> {
        Err(Error::unsupported("errors"))
    }

    fn describe((_, description): &Self::Topology) -> Result<Value, Error> {
        Ok(description.clone())
    }
}

fn on_puppet(response: &str, outcome: &str) -> Result<(), String> {
    let source = format!(
        "uri: x\nphases: [{{description: only, responses: [[a, {response}]], outcome: {outcome}}}]"
    );
    Fixture::new("a.yml", source).run(&[runners::sdam::<Puppet>()])
}

#[test]
fn a_topology_must_have_exactly_the_servers_listed_and_report_each_field() {
    let run = |servers: &str| {
        on_puppet(
            "{servers: [{address: a, type: Unknown, error: ~}]}",
            &format!("{{topologyType: Single, servers: {servers}}}"),
        )
    };
    assert_eq!(run("{a: {type: PossiblePrimary, error: ~}}"), Ok(()));
    let context = [
        "in phase 1 of 1: only",
        "before the phase: {\"topologyType\":\"Unknown\"}",
        "after the phase: {\"topologyType\":\"Single\"}",
    ];
    says(run("{}"), &[&["leaves out \"a\""][..], &context].concat());
    says(run("{a: {type: Unknown, setName: ~}}"), &["setName is not in the adapter's description"]);
    says(run("{a: {type: Unknown, error: lost}}"), &["is not in the server's error"]);
    says(run("{a: {type: Unknown, error: ''}}"), &["is empty"]);
}

#[test]
fn late_and_surplus_events_and_changing_ids_are_seen() {
    let opening = "{topology_opening_event: {topologyId: '42'}}";
    let run = |ids: &str| {
        on_puppet(&format!("{{ids: {ids}}}"), &format!("{{events: [{opening}, {opening}]}}"))
    };
    assert_eq!(run("[7, 7]"), Ok(()));
    says(run("[7, 7, 7]"), &["lists 2 events, but there were more"]);
    says(run("[7, 8]"), &["is not that of earlier events"]);
    says(run("[~, ~]"), &["topologyId does not match"]);
}

#[test]
fn null_is_no_empty_list_of_hosts() {
    let outcome = "{topologyType: Single, servers: {a: {type: Unknown, hosts: []}}}";
    let run = |hosts| {
        on_puppet(&format!("{{servers: [{{address: a, type: Unknown, hosts: {hosts}}}]}}"), outcome)
    };
    assert_eq!(run("[]"), Ok(()));
    says(run("~"), &["hosts is not an array"]);
}

#[test]
fn a_fault_that_the_adapter_never_judged_gets_no_credit() {
    let oidc = "mongodb://a/?authMechanism=MONGODB-OIDC&authMechanismProperties=ENVIRONMENT:test";
    says(on_official(&format!("tests: [{{uri: '{oidc}', valid: false}}]")), &["does not support"]);
    let behind_srv = "tests: [{uri: 'mongodb+srv://a.b.example/?w=0&journal=true', valid: true}]";
    says(on_official(behind_srv), &["the driver refused the input"]);
}

#[test]
fn auth_files_with_no_credential_run_as_auth() {
    let format = |source: &str| {
        let fixture = Fixture::new("a.yml", source);
        fixture.load(&fixture.document).entries().next().unwrap().format.unwrap()
    };
    let only_invalid = "tests: [{uri: 'mongodb://a/?authMechanism=PLAIN', valid: false}]";
    let old =
        "tests: [{uri: 'mongodb://u:p@a', valid: true, hosts: ~, auth: {username: u, db: admin}}]";
    let plain = "tests: [{uri: 'mongodb://a/?authMechanism=', valid: false, warning: ~}]";
    assert_eq!([only_invalid, old, plain].map(format), ["auth", "auth", "connection_string"]);
    assert_eq!(on_official(only_invalid), Ok(()));
    says(on_official(old), &["the dialect of auth files from before 2019"]);
}

/// A library whose documents are their Extended JSON. It writes `WRITTEN[N]`, and has no decimals.
struct Sloppy<const N: usize>;

const WRITTEN: [&str; 4] = [
    r#"{"d": {"$numberDouble": "5E-1"}}"#,
    r#"{"d": {"$numberDouble": "+.5"}}"#,
    r#"{"d": "\":", "d": {"$numberDouble": "0.5"}}"#,
    r#"{"d": {"$numberDecimal": "1"}}"#,
];

impl<const N: usize> CorpusDriver for Sloppy<N> {
    type Document = ();

    fn decode(_: &[u8]) -> Result<(), Error> {
        Ok(())
    }

    fn encode((): &()) -> Result<Vec<u8>, Error> {
        Ok(vec![0])
    }

    fn parse_json(_: &str) -> Result<(), Error> {
        Ok(())
    }

    fn canonical_json((): &()) -> Result<String, Error> {
        Ok(WRITTEN[N].to_owned())
    }

    fn relaxed_json((): &()) -> Result<String, Error> {
        Ok(WRITTEN[N].to_owned())
    }

    fn parse_decimal(_: &str) -> Result<(), Error> {
        Err(Error::new("no decimals"))
    }
}

#[test]
fn a_repeated_key_a_misspelt_double_and_a_refused_decimal_fail() {
    let valid = |json: &str| {
        Fixture::new(
            "a.yml",
            format!(
                "bson_type: '0x01'\nvalid: [{{canonical_bson: '00', canonical_extjson: '{json}'}}]"
            ),
        )
    };
    let half = valid(r#"{"d": {"$numberDouble": "0.5"}}"#);
    assert_eq!(half.run(&[runners::bson_corpus::<Sloppy<0>>()]), Ok(()));
    says(half.run(&[runners::bson_corpus::<Sloppy<1>>()]), &["does not match"]);
    says(half.run(&[runners::bson_corpus::<Sloppy<2>>()]), &["does not match"]);
    says(valid(WRITTEN[3]).run(&[runners::bson_corpus::<Sloppy<3>>()]), &["no decimals"]);
}
