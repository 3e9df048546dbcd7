//! A pin that is made from one wrong answer accepts no other.

use std::collections::BTreeMap;
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use fastrand::Rng;
use serde_json::{Value, json};
use spec_core::protocol::data_pin::DataPin;
use spec_core::protocol::exact;
use spec_core::table::{KnownEntry, Pinning};
use spec_planner::plan::Settings;

use super::planned::{random_value, run, suite};
use crate::failure::{Difference, Failure, Kind, Mismatch};
use crate::function::{self, Case, Progress, Source};
use crate::harness::function::source;
use crate::harness::report::{failed, is_as_known};

static ANSWER: Mutex<Value> = Mutex::new(Value::Null);

fn answer() -> Value {
    ANSWER.lock().unwrap().clone()
}

/// The ways in which a function can fail on its answer.
const FUNCTIONS: [fn(Case); 4] = [
    |case| case.check("out", answer()),
    |case| case.check_with("out", answer(), |_, _| false),
    |_| std::panic::resume_unwind(Box::new(format!("got {:?}", answer()))),
    |case| function::judge(Err::<(), _>(answer()), &case),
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
        let first = random_value(&mut rng, 2, scalar);
        let second = changed(&first, &mut rng);
        let (own, other, mut entry) = (failure(&first), failure(&second), suite.table.entry(0));
        let failed = failed(suite, &entry, &failure(&first));
        let sentences = Vec::from_iter(failed.sentences.iter().map(|pin| exact::abbreviated(pin)));
        let pins = Vec::from_iter(failed.pins.iter().map(|pin| pin.abbreviated().to_line()));
        for (pinning, lines) in [(Pinning::Exact, sentences), (Pinning::Data, pins)] {
            let text = lines.join("\n").leak();
            entry.known = Some(KnownEntry { line: 1, tests: 1, pinning, text });
            assert!(is_as_known(suite, &entry, &own), "{text} refuses {first}");
            assert!(
                first == second || !is_as_known(suite, &entry, &other),
                "{text} of {first} accepts {second}"
            );
        }
    }
}

const FIXTURE: &str = "version: 1\ntests: [{description: a, out: {a: [1], b: true}}]";

/// The pin of `function`. `reword` may change the failure first.
fn reworded_pin(function: fn(Case), reword: fn(&mut Failure)) -> DataPin {
    let suite = suite(FIXTURE, &Settings::default(), None);
    let mut failure = run(suite, function).expect_err("it fails");
    reword(&mut failure);
    failed(suite, &suite.table.entry(0), &failure).pins.remove(0)
}

fn pin_of(function: fn(Case)) -> DataPin {
    reworded_pin(function, |_| ())
}

fn raise(message: &str) {
    std::panic::resume_unwind(Box::new(message.to_owned()));
}

fn mismatch_with_no_place() -> Mismatch {
    Mismatch(Box::new(Difference {
        path: "c".parse().unwrap(),
        problem: "does not match".to_owned(),
        kind: Kind::Differs,
        extra_key: None,
        is_about_type: false,
        expected: json!(7),
        actual: Some(json!(8)),
        show: Value::to_string,
    }))
}

/// A function, and the `at`, `kind`, `got` and `within` of its pin.
type Pinned = (fn(Case), [&'static str; 4]);

#[rustfmt::skip]
const PINNED: &[Pinned] = &[
    (|case| case.check("out.b", 4), ["out.b", "differs", "4", ""]),
    (|case| case.check("out.b", ""), ["out.b", "differs", r#""""#, ""]),
    (|case| case.check("out.b", ()), ["out.b", "differs", "null", ""]),
    (|case| case.check("out", json!({ "c": 0, "a": [1] })), ["out.b", "missing", "", r#"{"a":[1],"c":0}"#]),
    (|case| case.check("out.a", [1, 0]), ["out.a", "extra", "[1,0]", ""]),
    (|case| case.group().unwrap().check("version", 2), ["/version", "differs", "2", ""]),
    (|case| case.check("out.c", 2), ["out.c", "fixture", "", ""]),
    (|case| case.check("out", (f64::NAN, f32::NEG_INFINITY, (), 1)), ["out", "incomparable", "[NaN,-inf,null,1]", ""]),
    (|case| case.check_with("out", Ok::<_, ()>((f64::INFINITY, "a")), |_, _| true), ["out", "incomparable", r#"{"Ok":[inf,"a"]}"#, ""]),
    (|case| case.check("out", BTreeMap::from([((1, 2), 3)])), ["out", "incomparable", "{[1,2]:3}", ""]),
    (|case| function::judge(Err::<(), _>(Some(1)), &case), ["", "error", "Some(1)", ""]),
    (|case| function::judge(std::process::ExitCode::from(3), &case), ["", "error", "ExitCode(3)", ""]),
    (|_| raise("a\nb"), ["", "panic", "a⏎b", ""]),
    (|case| function::judge(Err::<(), _>(mismatch_with_no_place()), &case), ["*/c", "differs", "8", ""]),
];

#[test]
fn a_data_pin_has_the_path_the_kind_and_all_that_came() {
    for (function, expected) in PINNED {
        let pin = pin_of(*function);
        assert_eq!([&pin.at, &pin.kind, &pin.got, &pin.within], *expected);
    }
}

#[test]
fn a_data_pin_outlasts_a_new_wording() {
    for (function, _) in PINNED {
        let reworded = reworded_pin(*function, |failure| {
            failure.headline = "other words".to_owned();
            failure.notes.push("a hint".to_owned());
        });
        assert_eq!(reworded, pin_of(*function));
    }
}

#[test]
fn the_words_of_the_kinds_are_frozen() {
    for (kind, word) in [
        (Kind::Differs, "differs"),
        (Kind::Missing, "missing"),
        (Kind::Extra, "extra"),
        (Kind::Incomparable, "incomparable"),
        (Kind::Error, "error"),
        (Kind::NoError, "no-error"),
        (Kind::Panic, "panic"),
        (Kind::Unfinished, "unfinished"),
        (Kind::Unchecked, "unchecked"),
        (Kind::Fixture, "fixture"),
        #[cfg(feature = "runners")]
        (Kind::Unsupported, "unsupported"),
    ] {
        assert_eq!(kind.word(), word);
    }
}

#[test]
fn free_text_and_lists_keep_their_order() {
    assert_eq!(pin_of(|_| raise("f() {b, a}")).got, "f() {b, a}");
    assert_eq!(pin_of(|case| case.check("out.b", [2, 1])).got, "[2,1]");
}

/// The `got` of `function`, if it can be pinned. The calling test may be run again, alone.
fn got_with_earlier_panics(function: fn(Case)) -> Option<String> {
    let suite = suite(FIXTURE, &Settings::default(), None);
    let name = thread::current().name().unwrap().to_owned();
    let source = Source { name, pins_earlier_panics: true, ..source(suite, 0) };
    let failure = function::call(source, Progress::Free, Duration::MAX, function).unwrap_err();
    failed(suite, &suite.table.entry(0), &failure).pins.pop().map(|pin| pin.got)
}

#[test]
fn a_pin_has_the_panics_of_the_cases_threads() {
    let got = got_with_earlier_panics(|_| {
        thread::scope(|scope| {
            for why in ["b", "a", "b"] {
                scope.spawn(move || panic!("{why}"));
            }
        });
    });
    assert_eq!(got.unwrap(), "a scoped thread panicked ‹after› a ‹after› b");
}

#[test]
fn a_pin_lacks_the_panics_of_other_tests() {
    let got = got_with_earlier_panics(|case| {
        // This stands for another test, which is not there when the case has a process to itself.
        if !function::earlier_panics::are_wanted() && !crate::threads::has_own_process() {
            thread::spawn(|| panic!("another test's")).join().unwrap_err();
        }
        let (sender, receiver) = mpsc::channel::<()>();
        thread::spawn(move || panic!("lost {}", size_of_val(&sender).min(1)));
        function::judge(receiver.recv(), &case);
    });
    assert_eq!(got.unwrap(), "RecvError ‹after› lost 1");
}

#[test]
fn a_joined_panic_that_nobody_saw_is_never_pinned() {
    assert_eq!(got_with_earlier_panics(|_| thread::spawn(|| raise("a")).join().unwrap()), None);
}
