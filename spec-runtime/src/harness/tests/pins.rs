//! A pin that is made from one wrong answer accepts no other.

use std::sync::Mutex;

use fastrand::Rng;
use serde_json::{Value, json};
use spec_core::protocol::exact;
use spec_core::table::{KnownEntry, Pinning};
use spec_planner::plan::Settings;

use super::planned::{random_value, run, suite};
use crate::function::Case;
use crate::harness::report::{exact_pins, is_as_known};

static ANSWER: Mutex<Value> = Mutex::new(Value::Null);

fn answer() -> Value {
    ANSWER.lock().unwrap().clone()
}

/// The ways in which a function can fail on its answer.
const FUNCTIONS: [fn(Case); 4] = [
    |case| case.check("out", answer()),
    |case| case.check_with("out", answer(), |_, _| false),
    |_| std::panic::resume_unwind(Box::new(format!("got {:?}", answer()))),
    |case| crate::function::judge(Err::<(), _>(answer()), &case),
];

/// Text that is like the punctuation of a pin, or like the parts of a failure that vary from run to run.
#[rustfmt::skip]
const PIECES: [&str; 20] = [
    "a", "1", " ", "  ", "\n", "\t", "…", "⏎", "\\", "\"", "{b, a}", "{a, b}", "<disabled>", "127.0.0.1:4000", "1.5ms",
    "0123456789abcdef01234567", "; actual: ", "stack backtrace:", "\u{1b}", "'",
];

fn scalar(rng: &mut Rng) -> Value {
    match rng.u8(..6) {
        0 => json!(rng.u8(..3)),
        1 => json!("long ".repeat(400) + rng.choice(PIECES).unwrap()),
        _ => String::from_iter((0..rng.usize(..3)).map(|_| rng.choice(PIECES).unwrap())).into(),
    }
}

/// `value` with one scalar replaced, so that the two differ in as little as they can.
fn changed(value: &Value, rng: &mut Rng) -> Value {
    let mut other = value.clone();
    let mut children: Vec<_> = match &mut other {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(entries) => entries.values_mut().collect(),
        Value::String(text) if rng.bool() => {
            return (text.clone() + rng.choice(PIECES).unwrap()).into();
        }
        _ => Vec::new(),
    };
    let Some(child) = rng.choice(&mut children) else { return scalar(rng) };
    **child = changed(child, rng);
    other
}

#[test]
fn a_pin_accepts_its_own_answer_and_no_other() {
    let (mut rng, suite) =
        (Rng::with_seed(1), suite("out: {a: [true, true], b: true}", &Settings::default(), None));
    for function in FUNCTIONS.repeat(1000) {
        let failure = |answer: &Value| {
            *ANSWER.lock().unwrap() = answer.clone();
            run(suite, function).expect_err("no answer is right")
        };
        let (first, mut entry) = (random_value(&mut rng, 2, scalar), suite.table.entry(0));
        let pins = exact_pins(suite, &entry, &failure(&first));
        let text = Vec::from_iter(pins.iter().map(|pin| exact::abbreviated(pin))).join("\n").leak();
        entry.known = Some(KnownEntry { line: 1, tests: 1, pinning: Pinning::Exact, text });
        assert!(is_as_known(suite, &entry, &failure(&first)), "{text} refuses {first}");
        let second = changed(&first, &mut rng);
        assert!(
            first == second || !is_as_known(suite, &entry, &failure(&second)),
            "{text} of {first} accepts {second}"
        );
    }
}
