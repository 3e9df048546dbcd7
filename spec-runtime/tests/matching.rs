//! MATCH and RESOLVE, used alone.

use serde_json::{Value, json};
use spec_runtime::matching::{Matcher, Policy, matches};
use spec_runtime::resolve;

/// The path of the mismatch, if there is one.
fn mismatch(policy: Policy, expected: Value, actual: Value) -> Option<String> {
    Matcher::new(policy).check(&expected, &actual).err().map(|mismatch| mismatch.path())
}

fn is_same(a: Value, b: Value) -> bool {
    let forward = mismatch(Policy::Exact, a.clone(), b.clone()).is_none();
    assert_eq!(forward, mismatch(Policy::Exact, b, a).is_none());
    forward
}

#[test]
fn numbers_compare_exactly_by_value() {
    assert!(is_same(json!(1), json!({ "$numberDouble": "1.0" })));
    assert!(is_same(json!({ "$numberInt": "1" }), json!({ "$numberLong": "1" })));
    assert!(is_same(json!({ "$numberDouble": "NaN" }), json!({ "$numberDouble": "NaN" })));
    assert!(!is_same(json!(9_007_199_254_740_993_i64), json!(9_007_199_254_740_992.0)));
    assert!(!is_same(json!(1), json!({ "$numberDecimal": "1" })));
    assert!(!is_same(json!(1), json!("1")));
    assert!(!is_same(json!({ "$numberInt": "one" }), json!({ "$numberInt": "two" })));
}

#[test]
fn spellings_of_one_bson_value_are_equal() {
    assert!(is_same(
        json!({ "$date": "1969-12-31T23:59:59.9Z" }),
        json!({ "$date": { "$numberLong": "-100" } })
    ));
    assert!(is_same(
        json!({ "$date": "2024-02-29T01:00:00-01:30" }),
        json!({ "$date": 1_709_173_800_000_i64 })
    ));
    assert!(is_same(
        json!({ "$binary": "AA==", "$type": "0" }),
        json!({ "$binary": { "subType": "00", "base64": "AA==" } })
    ));
    let decimal = |text: &str| json!({ "$numberDecimal": text });
    assert!(is_same(decimal("1e3"), decimal("1E+3")) && is_same(decimal("-.50"), decimal("-0.50")));
    assert!(!is_same(decimal("1e3"), decimal("1000")) && !is_same(decimal("0"), decimal("-0")));
    let regex =
        |options: &str| json!({ "$regularExpression": { "pattern": "a", "options": options } });
    assert!(is_same(regex("mi"), regex("im")) && !is_same(regex("mi"), regex("m")));
    let uuid = json!({ "$binary": { "base64": "ABEiM0RVZneImaq7zN3u/w==", "subType": "04" } });
    assert!(is_same(json!({ "$uuid": "00112233-4455-6677-8899-aabbccddeeff" }), uuid.clone()));
    assert!(!is_same(json!({ "$uuid": "00112233-4455-6677-8899-aabbccddeefe" }), uuid));
}

#[test]
fn a_subset_may_have_more_but_never_less() {
    let subset = |expected, actual| mismatch(Policy::Subset, expected, actual);
    assert_eq!(
        subset(json!({ "a": [{ "b": 1 }] }), json!({ "a": [{ "b": 1, "c": 2 }, 3], "d": 4 })),
        None
    );
    assert_eq!(subset(json!({ "a": [1, 2] }), json!({ "a": [1] })).unwrap(), "a[1]");
    assert_eq!(subset(json!({ "a b": null }), json!({})).unwrap(), "[\"a b\"]");
    assert!(subset(json!({}), json!({ "$numberInt": "1" })).is_some());
}

#[test]
fn forty_two_stands_for_anything_that_is_there() {
    for placeholder in [json!(42), json!("42"), json!({ "$numberLong": "42" })] {
        assert!(matches(&json!({ "a": placeholder }), &json!({ "a": false })).is_ok());
        assert!(matches(&json!({ "a": placeholder }), &json!({ "a": null })).is_err());
        assert!(matches(&json!({ "a": placeholder }), &json!({})).is_err());
    }
    let time = |t: u32, i: u32| json!({ "$timestamp": { "t": t, "i": i } });
    assert!(
        matches(&time(42, 1), &time(7, 1)).is_ok() && matches(&time(42, 1), &time(7, 2)).is_err()
    );
}

#[test]
fn command_monitoring_allows_extra_keys_only_where_servers_add_them() {
    let check = |expected, actual| mismatch(Policy::CommandMonitoring, expected, actual);
    let reply =
        json!({ "reply": { "ok": 1, "cursor": { "id": 0, "firstBatch": [{ "a": 1, "b": 2 }] } } });
    assert_eq!(check(json!({ "reply": { "cursor": {} } }), reply.clone()), None);
    assert_eq!(
        check(json!({ "reply": { "cursor": { "firstBatch": [{ "a": 1 }] } } }), reply.clone())
            .unwrap(),
        "reply.cursor.firstBatch[0]"
    );
    assert_eq!(
        check(json!({ "reply": { "cursor": { "firstBatch": [] } } }), reply).unwrap(),
        "reply.cursor.firstBatch"
    );
    assert_eq!(
        check(
            json!({ "command": { "cursor": {} } }),
            json!({ "command": { "cursor": { "batchSize": 1 } } })
        )
        .unwrap(),
        "command.cursor"
    );
}

#[test]
fn command_monitoring_placeholders_are_checked_and_not_just_present() {
    let get_more = |id: i64| json!({ "command": { "getMore": id } });
    let cursor = |id: i64| json!({ "reply": { "cursor": { "id": id } } });
    let mut matcher = Matcher::new(Policy::CommandMonitoring);
    assert!(matcher.check(&cursor(42), &cursor(0)).is_err());
    assert!(
        matcher.check(&cursor(42), &cursor(7)).is_ok()
            && matcher.check(&get_more(42), &get_more(7)).is_ok()
    );
    assert_eq!(matcher.check(&get_more(42), &get_more(8)).unwrap_err().expected(), 7);

    let error = |code: i32, message: &str| json!({ "reply": { "writeErrors": [{ "code": code, "errmsg": message }] } });
    assert!(matcher.check(&error(42, ""), &error(11000, "duplicate")).is_ok());
    assert!(
        matcher.check(&error(42, ""), &error(0, "duplicate")).is_err()
            && matcher.check(&error(42, ""), &error(1, "")).is_err()
    );
    let filter = |code: i32| json!({ "command": { "filter": { "code": code } } });
    assert!(matcher.check(&filter(42), &filter(7)).is_err());
}

#[cfg(feature = "unified")]
#[test]
fn unified_operators_hold_and_fail() {
    for (operator, holds, fails) in [
        (json!({ "$$exists": true }), Some(json!(null)), None),
        (json!({ "$$exists": false }), None, Some(json!(null))),
        (
            json!({ "$$type": ["long", "string"] }),
            Some(json!({ "$numberLong": "1" })),
            Some(json!({ "$numberInt": "1" })),
        ),
        (json!({ "$$type": "number" }), Some(json!({ "$numberDecimal": "1" })), None),
        (json!({ "$$type": "object" }), Some(json!({})), Some(json!({ "$oid": "0" }))),
        (json!({ "$$unsetOrMatches": 1 }), None, Some(json!(null))),
        (json!({ "$$lte": 1 }), Some(json!(1.0)), Some(json!(1.1))),
        (json!({ "$$matchesHexBytes": "4a4B" }), Some(json!("JK")), Some(json!("J"))),
        (
            json!({ "$$matchAsRoot": { "a": 1 } }),
            Some(json!({ "a": 1, "b": 2 })),
            Some(json!({ "b": 2 })),
        ),
        (
            json!({ "$$matchAsDocument": { "a": 1 } }),
            Some(json!("{\"a\":1}")),
            Some(json!("{\"a\":1,\"b\":2}")),
        ),
        (json!({ "a": 42 }), Some(json!({ "a": 42 })), Some(json!({ "a": 42, "b": 2 }))),
        (json!(42), Some(json!(42)), Some(json!(7))),
    ] {
        let check = |value: Option<Value>| {
            mismatch(
                Policy::Unified,
                json!({ "x": operator }),
                value.map_or(json!({}), |value| json!({ "x": value, "extra": 1 })),
            )
        };
        assert_eq!(check(holds), None, "{operator}");
        assert!(check(fails).is_some(), "{operator}");
    }
    assert!(
        mismatch(Policy::Unified, json!({ "$$nonsense": 1 }), json!({ "$$nonsense": 1 })).is_some()
    );
}

fn random_value(random: &mut fastrand::Rng, depth: usize) -> Value {
    match random.usize(..if depth == 0 { 4 } else { 7 }) {
        0 => Value::Null,
        1 => random.bool().into(),
        2 => random.i32(-2..3).into(),
        3 => json!({ "$numberLong": random.i32(-2..3).to_string() }),
        4 => (0..random.usize(..4)).map(|_| random_value(random, depth - 1)).collect(),
        _ => (0..random.usize(..4))
            .map(|_| (random.char('a'..='d').to_string(), random_value(random, depth - 1)))
            .collect(),
    }
}

/// `value` with some keys, and the ends of some arrays, taken out.
fn pruned(random: &mut fastrand::Rng, value: &Value) -> Value {
    match value {
        Value::Array(items) => {
            items[..random.usize(..=items.len())].iter().map(|item| pruned(random, item)).collect()
        }
        Value::Object(object) if !object.contains_key("$numberLong") => {
            let kept: Vec<_> = object.iter().filter(|_| random.u8(..4) > 0).collect();
            kept.into_iter().map(|(key, value)| (key.clone(), pruned(random, value))).collect()
        }
        leaf => leaf.clone(),
    }
}

#[test]
fn the_matchers_laws_hold() {
    for seed in 0..3000 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (whole, other) = (random_value(random, 3), random_value(random, 2));
        let part = pruned(random, &whole);
        assert!(is_same(whole.clone(), whole.clone()), "reflexive: {whole}");
        assert!(
            matches(&pruned(random, &part), &whole).is_ok(),
            "a part of a part matches: {whole}"
        );
        assert_eq!(
            matches(&whole, &part).is_ok(),
            whole == part,
            "nothing may be missing: {whole}"
        );
        let both_ways = matches(&whole, &other).is_ok() && matches(&other, &whole).is_ok();
        assert_eq!(is_same(whole.clone(), other), both_ways, "antisymmetric: {whole}");
        assert_eq!(resolve(&json!({}), &whole).unwrap(), whole, "nothing to resolve");
    }
}

#[test]
fn references_resolve_at_any_depth_or_say_what_exists() {
    let context = json!({ "pool": { "id": 3, "hosts": ["a", "b"] }, "conn": null });
    let resolved = resolve(
        &context,
        &json!([{ "x": { "$$ref": ["pool", "hosts", 1] } }, { "$$ref": "not an array" }]),
    );
    assert_eq!(resolved.unwrap(), json!([{ "x": "b" }, { "$$ref": "not an array" }]));
    assert_eq!(
        resolve(&context, &json!({ "a": [{ "$$ref": ["pool", "size"] }] }))
            .unwrap_err()
            .to_string(),
        r#"a[0] has a dangling `$$ref` ["pool","size"]: nothing there is named `size`; choose from `id`, `hosts`"#
    );
    assert!(resolve(&context, &json!({ "$$ref": ["pool"], "id": 4 })).is_err());
}
