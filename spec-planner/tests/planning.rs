//! Which cases are ignored, on which server, and why.

use spec_core::table::Table;
use spec_planner::mongodb::Runners;
use spec_planner::mongodb::server::{Requirements, ServerFacts};
use spec_planner::plan::{self, FixturePlan, Plan};
use spec_planner::read::{self, Syntax};

/// Why the first case is ignored. Its test must find the same when it reads what was packed for it.
fn ignored(fixture: &str, server: &str) -> Option<String> {
    let server: ServerFacts = server.parse().unwrap();
    let settings = Runners { server: Some(server.clone()), ..Runners::default() }.into_settings();
    let fixture = FixturePlan::new("x.yml", &read::text(fixture, Syntax::Yaml).unwrap(), &settings);
    let found = Plan::new(vec![fixture], "", &settings).tests.remove(0).assessment;
    let unpacked = Requirements::unpack(&found.requirements.unwrap()).ok();
    let unmet = found.ignored.clone().filter(|reason| reason.starts_with("needs"));
    assert_eq!(unpacked.and_then(|requirements| requirements.unmet_by(&server)), unmet);
    found.ignored
}

fn unified(requirements: &str, server: &str) -> Option<String> {
    ignored(
        &format!("{{schemaVersion: '1.0', tests: [{{runOnRequirements: {requirements}}}]}}"),
        server,
    )
}

#[test]
fn a_requirement_is_met_or_gives_its_reason() {
    for (requirements, server, reason) in [
        ("[{minServerVersion: '4.10'}]", "4.9.9 single", Some("needs server 4.10 or later")),
        ("[{minServerVersion: 4.4, maxServerVersion: '4.4.0'}]", "4.4.0-rc1 single", None),
        ("[{maxServerVersion: '4.4'}]", "4.4.2 single", Some("needs server 4.4 or earlier")),
        (
            "[{topologies: [single]}, {minServerVersion: '7.0'}]",
            "6.0.5 sharded",
            Some("needs topology single, or server 7.0 or later"),
        ),
        ("[{topologies: [single]}, {topologies: [sharded-replicaset]}]", "6.0.5 sharded", None),
        ("[{auth: true, serverless: forbid}]", "6.0.5 single auth", None),
        ("[{auth: false}]", "6.0.5 single auth", Some("needs a server without auth")),
        (
            "[{csfle: {minLibmongocryptVersion: '1.9'}}]",
            "6.0.5 single",
            Some("needs a set-up with csfle"),
        ),
        ("[{csfle: {minLibmongocryptVersion: '1.9'}}]", "6.0.5 single csfle=1.10.0", None),
        (
            "[{csfle: {minLibmongocryptVersion: '1.9'}}]",
            "6.0.5 single csfle",
            Some("needs libmongocrypt 1.9 or later, declared as csfle=VERSION"),
        ),
        ("[{minServerVersion: 4.10}]", "4.9.9 single", Some("needs server 4.10 or later")),
        ("[{serverParameters: {n: 1.0}}]", "6.0.5 single n=1", None),
        ("[{serverParameters: {n: true}}]", "6.0.5 single", Some("needs a server with n=true")),
        ("[{authMechanism: plain}]", "6.0.5 single authenticationMechanisms=X,PLAIN", None),
    ] {
        assert_eq!(unified(requirements, server).as_deref(), reason, "{requirements} on {server}");
    }
}

#[test]
fn command_monitoring_compares_major_and_minor_only() {
    let case = |keys: &str| format!("tests: [{{operation: {{}}, expectations: [], {keys}}}]");
    assert_eq!(
        ignored(&case("ignore_if_server_version_greater_than: '3.0'"), "3.0.3 single"),
        None
    );
    assert!(
        ignored(&case("ignore_if_server_version_greater_than: '3.0'"), "3.1.0 single").is_some()
    );
    assert_eq!(ignored(&case("ignore_if_server_version_less_than: '3.1.9'"), "3.1.0 single"), None);
    assert!(ignored(&case("ignore_if_topology_type: [single]"), "3.1.0 single").is_some());
}

#[test]
fn a_requirement_that_is_not_understood_never_ignores_its_case() {
    for requirements in
        ["[{minServerVersoin: '99'}]", "[{topologies: [replica]}]", "[]", "[{auth: yes}]"]
    {
        assert_eq!(unified(requirements, "6.0.5 single"), None, "{requirements}");
    }
}

#[test]
fn a_fixtures_reason_stays_on_one_line() {
    let reason = ignored(
        r#"{schemaVersion: '1.0', tests: [{skipReason: "a\ntest b ... ok\e"}]}"#,
        "6.0.5 single",
    );
    assert_eq!(reason.unwrap(), r"skipReason: a\ntest b ... ok\u{1b}");
}

#[test]
fn a_declaration_is_written_as_it_is_read_and_checked_as_far_as_it_goes() {
    let facts = |text: &str| text.parse::<ServerFacts>().unwrap();
    let actual = "6.0.5 load-balanced auth csfle a=b";
    assert_eq!(facts(actual).to_string(), actual);
    assert!(facts("6.0 load-balanced auth").describes(&facts(actual)));
    for wrong in [
        "6.0.4 load-balanced auth",
        "6.0.5 sharded auth",
        "6.0.5 load-balanced",
        "6 load-balanced auth a=c",
    ] {
        assert!(!facts(wrong).describes(&facts(actual)), "{wrong}");
    }
}

#[test]
fn a_header_is_the_file_without_its_arrays_of_cases() {
    for (file, header) in [
        (r#"{"a":[1],"tests":[{},{"b":2}],"z":3}"#, r#"{"a":[1],"tests":[],"z":3}"#),
        (
            r#"{"valid":[1,2],"bson_type":[3],"parseErrors":[4]}"#,
            r#"{"valid":[],"bson_type":[3],"parseErrors":[]}"#,
        ),
        (r#"{"bson_type":1,"valid":{"a":1,"b":2}}"#, r#"{"bson_type":1,"valid":{"a":1,"b":2}}"#),
    ] {
        let settings = Runners::default().into_settings();
        let fixture =
            FixturePlan::new("x.json", &read::text(file, Syntax::Json).unwrap(), &settings);
        let (records, text) = plan::pack(&Plan::new(vec![fixture], "", &settings));
        assert_eq!(Table { records: &records, text: &text }.entry(0).header_json, header);
    }
}
