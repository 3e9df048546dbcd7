//! Under `strict(whole_file)`, a case passes only if changing any one of its values is noticed.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Mutex;

use fastrand::Rng;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_json::{Value, json};
use spec_planner::plan::Settings;

use super::planned::{random_value, run, suite};
use crate::function::{Case, Strict};

/// Each of these types looks at only a part of what it is given, or has serde buffer it first.
#[derive(Debug, Deserialize, PartialEq)]
struct OnlyA {
    a: Option<Value>,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Flattened {
    #[serde(flatten)]
    inner: OnlyA,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Untagged {
    Number(i64),
    Object(OnlyA),
    Other(IgnoredAny),
}

type Read = fn(&Case, &str) -> String;

fn get<T: Debug + DeserializeOwned>(case: &Case, path: &str) -> String {
    format!("{:?}", case.get::<T>(path))
}

const READS: [Read; 10] = [
    get::<Value>,
    get::<Option<Value>>,
    get::<Option<i64>>,
    get::<Option<IgnoredAny>>,
    get::<Option<OnlyA>>,
    get::<Option<Flattened>>,
    get::<Option<Untagged>>,
    get::<Option<Vec<IgnoredAny>>>,
    get::<Option<BTreeMap<String, IgnoredAny>>>,
    |case, _| case.value().to_string(),
];
const PATHS: [&str; 8] = ["", "a", "a", "b", "a.a", "a.b", "a[0]", "b.a"];

/// What the function is to read, each in the case or else in its group, and what it then saw.
static PLAN: Mutex<Vec<(Read, &str, bool)>> = Mutex::new(Vec::new());
static SEEN: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// What the function saw of `file`, if its case passes.
fn seen(file: &Value, strict: Option<Strict>) -> Option<Vec<String>> {
    let verdict = run(suite(&file.to_string(), &Settings::default(), strict), |case| {
        let plan = PLAN.lock().unwrap().clone();
        let read = |(read, path, is_in_group): (Read, &str, bool)| match case
            .group()
            .filter(|_| is_in_group)
        {
            Some(group) => read(&group, path),
            None => read(&case, path),
        };
        let seen = plan.into_iter().map(read).collect();
        *SEEN.lock().unwrap() = seen;
    });
    verdict.ok().map(|()| SEEN.lock().unwrap().clone())
}

/// The JSON pointer of each scalar in `value`.
fn scalars(value: &Value, pointer: &str) -> Vec<String> {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .flat_map(|(index, item)| scalars(item, &format!("{pointer}/{index}")))
            .collect(),
        Value::Object(entries) => entries
            .iter()
            .flat_map(|(key, item)| scalars(item, &format!("{pointer}/{key}")))
            .collect(),
        _ => vec![pointer.to_owned()],
    }
}

#[test]
fn a_case_passes_only_if_no_value_could_change_unseen() {
    let (mut rng, strict, mut passes) =
        (Rng::with_seed(1), Some(Strict { listed: &[], is_whole_file: true }), 0);
    let scalar =
        |rng: &mut Rng| [json!(1), json!("x"), json!(true), Value::Null][rng.usize(..4)].clone();
    for _ in 0..6000 {
        let case = random_value(&mut rng, 2, scalar);
        let file = match rng.u8(..3) {
            0 => case,
            1 => json!({ "tests": [case] }),
            _ => json!({ "a": random_value(&mut rng, 1, scalar), "tests": [case] }),
        };
        let plan: Vec<_> = (0..rng.usize(..4))
            .map(|_| (rng.usize(..READS.len()), rng.choice(PATHS).unwrap(), rng.u8(..3) == 0))
            .collect();
        *PLAN.lock().unwrap() = plan
            .iter()
            .map(|(read, path, is_in_group)| (READS[*read], *path, *is_in_group))
            .collect();
        let Some(before) = seen(&file, strict) else { continue };
        passes += 1;
        for pointer in scalars(&file, "") {
            let mut changed = file.clone();
            let value = changed.pointer_mut(&pointer).unwrap();
            *value = match value {
                Value::String(_) => json!("y"),
                Value::Bool(_) => json!(false),
                _ => json!(2),
            };
            assert_ne!(
                seen(&changed, strict).as_ref(),
                Some(&before),
                "{pointer} of {file} with {plan:?}"
            );
        }
    }
    assert!(passes > 500, "only {passes} cases passed");
}
