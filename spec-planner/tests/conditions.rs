//! Filters over cases, and the `cfg` predicates of known files.

use fastrand::Rng;
use serde_json::{Value, json};
use spec_planner::known::{self, Predicate};
use spec_planner::mongodb::server::ReadRequirements;
use spec_planner::mongodb::server::Requirements;
use spec_planner::query::Filter;
use spec_planner::read::{self, Syntax};

/// A filter's text, and whether it holds for `case`.
fn any_filter(rng: &mut Rng, case: &Value, depth: u8) -> (String, bool) {
    let paths = [("@.a", "/a"), ("@['b']", "/b"), ("@.c[0]", "/c/0"), ("@.z", "/z"), ("@", "")];
    let (path, pointer) = rng.choice(paths).unwrap();
    let (found, literal) = (case.pointer(pointer), any_scalar(rng));
    match rng.u8(..if depth == 0 { 3 } else { 6 }) {
        0 => (path.to_owned(), found.is_some()),
        1 => (format!("{path} == {literal}"), found == Some(&literal)),
        2 => (format!("{path}!={literal}"), found != Some(&literal)),
        kind => {
            let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| any_filter(rng, case, depth - 1));
            match kind {
                3 => (format!("!({a})"), !x),
                4 => (format!("({a}) || ({b}) && ({c})"), x || y && z),
                _ => (format!("({a})&&({b})||({c})"), x && y || z),
            }
        }
    }
}

fn any_scalar(rng: &mut Rng) -> Value {
    let scalars = [json!(1), json!("1"), json!(-2.5), json!(null), json!(true), json!("') || \"")];
    rng.choice(scalars).unwrap()
}

fn holds(filter: &str, case: &str) -> bool {
    Filter::new(filter).expect(filter).holds(&read::text(case, Syntax::Json).unwrap())
}

#[test]
fn a_topology_that_is_listed_under_two_names_is_needed_once() {
    let listed = "[{topologies: [sharded, single, sharded-replicaset]}, {auth: true}, {topologies: [sharded, single]}]";
    let requirements = Requirements::any_of(&read::text(listed, Syntax::Yaml).unwrap()).unwrap();
    let unmet = requirements.unmet_by(&"8.0 replicaset".parse().unwrap());
    assert_eq!(unmet.unwrap(), "needs topology sharded or single, or a server with auth");
}

#[test]
fn a_filter_holds_when_the_same_expression_does_in_rust() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let [a, b, c] = [(); 3].map(|()| any_scalar(&mut rng));
        let case = json!({ "a": a, "b": b, "c": [c] });
        let (filter, expected) = any_filter(&mut rng, &case, 3);
        assert_eq!(holds(&filter, &case.to_string()), expected, "{filter} for {case}");
    }
}

#[test]
fn a_filter_compares_numbers_by_value() {
    assert!(holds("@.v == 1.0", r#"{"v": 1}"#));
    assert!(!holds("@.v == 9007199254740993", r#"{"v": 9007199254740992}"#));
}

/// A predicate with random spacing, and its one spelling.
fn any_predicate(rng: &mut Rng, depth: u8) -> (String, String) {
    let gap = rng.choice(["", " ", "\t "]).unwrap();
    let (name, count) = match rng.u8(..if depth == 0 { 2 } else { 5 }) {
        0 => return (format!("{gap}unix"), "unix".to_owned()),
        1 => return (format!("feature{gap}=\"a), b\""), "feature = \"a), b\"".to_owned()),
        2 => ("not", 1),
        kind => (if kind == 3 { "all" } else { "any" }, rng.usize(..3)),
    };
    let (written, spelt): (Vec<_>, Vec<_>) =
        (0..count).map(|_| any_predicate(rng, depth - 1)).unzip();
    (format!("{name}{gap}({}{gap})", written.join(",")), format!("{name}({})", spelt.join(", ")))
}

#[test]
fn a_predicate_has_one_spelling_and_nothing_can_follow_it() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3000 {
        let (written, spelt) = any_predicate(&mut rng, 3);
        assert_eq!(Predicate::new(&written).expect(&written).to_string(), spelt);
        let tail = rng.choice([")", ", test", "\"", " //", ")] fn f() {}", " x"]).unwrap();
        assert!(Predicate::new(&format!("{written}{tail}")).is_err(), "{written}{tail}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    for opening in ["(", "!"] {
        assert!(
            Filter::new(&opening.repeat(100_000)).unwrap_err().to_string().contains("limit of 32")
        );
    }
    assert!(
        Predicate::new(&"not(".repeat(100_000)).unwrap_err().to_string().contains("limit of 32")
    );
}

#[test]
fn a_bad_predicate_is_refused_at_its_line() {
    for (version, when, expected) in [
        (2, "all(unix", "in the place of `,` or `)`"),
        (2, "'not(a, b)'", "takes one predicate"),
        (2, "feature = x", "double quotes"),
        (1, "unix", "version: 2"),
    ] {
        let file = format!("version: {version}\ncases:\n- test: s\n  skip: x\n  when: {when}");
        let error = known::entries(file.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with("5:") && error.contains(expected), "{error}");
    }
}

#[test]
fn every_kind_of_requirement_survives_packing() {
    let listed = r#"
- { minServerVersion: "4.4", maxServerVersion: 8.0.3, topologies: [single, sharded], auth: true }
- { ignore_if_server_version_greater_than: "7.0", ignore_if_topology_type: [load-balanced] }
- { authMechanism: "3 x", serverless: forbid, csfle: { minLibmongocryptVersion: "1.9" } }
- { serverParameters: { "é 1": [a, b], empty: "" } }
- {}"#;
    let read = Requirements::any_of(&read::text(listed, Syntax::Yaml).unwrap()).unwrap();
    assert_eq!(read.clauses[0].iter().map(Vec::len).collect::<Vec<_>>(), [4, 2, 4, 2, 0]);
    assert_eq!(Requirements::unpack(&read.pack()), Ok(read));
}
