//! Makes the pin of a mismatch from the failure's data. Known files hold what is made here, so no
//! release may change it.

use spec_core::protocol::data_pin::DataPin;
use spec_core::protocol::exact;
use spec_core::table::Entry;
use spec_core::{PathStep, ValuePath, sorted_by_text};

use super::backtrace::without_frames;
use super::local::without_local_texts;
use super::normal_form::{has_a_short_list, prints_a_map, with_sorted_maps};
use super::source::{case_path, template_name};
use crate::failure::{At, Failure, Got};
use crate::harness::suite::Suite;
use crate::panic_site;

/// The free texts that `failure` got: its own, and then those of the panics before it.
fn texts(failure: &Failure) -> Vec<String> {
    let Got::Text(text) = &failure.got else { return Vec::new() };
    [text].into_iter().chain(&failure.earlier_panics).map(|text| without_frames(text)).collect()
}

/// Whether a pin could tell `failure` from every other.
pub(super) fn can_be_pinned(failure: &Failure) -> bool {
    !failure.has_unknown_panics && !texts(failure).iter().any(|text| text == panic_site::NOT_TEXT)
}

/// Whether `failure` has a collection whose order may vary, and yet be the same in two runs.
pub(super) fn may_vary_in_order(failure: &Failure) -> bool {
    let checked = failure.comparison.as_ref().and_then(|own| own.wholes.as_ref());
    checked.is_some_and(|(_, answer)| has_a_short_list(answer))
        || texts(failure).iter().any(|text| prints_a_map(text) || has_a_short_list(text))
}

pub(super) fn data_pin(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> DataPin {
    let value = |json: &String| with_sorted_maps(json, failure.varying_keys);
    let mut within = failure.within.as_ref().map(value).unwrap_or_default();
    let mut got =
        if let Got::Value(json) = &failure.got { vec![value(json)] } else { texts(failure) };
    // An unexpected key may be one that a pin leaves out of every value.
    if let Some(key) = failure.extra_key.as_deref().filter(|key| failure.varying_keys.contains(key))
    {
        within = std::mem::replace(&mut got, vec![format!("{key:?}")]).concat();
    }
    let line =
        |text: &str| without_local_texts(suite, exact::escaped(&spec_core::without_secrets(text)));
    DataPin {
        at: exact::escaped(&at(suite, entry, failure)),
        kind: failure.kind.word().to_owned(),
        got: joined(got.iter().map(|text| line(text))),
        within: line(&within),
        ..DataPin::default()
    }
}

/// A message, and then each earlier panic once. Threads race, so their order does not count.
fn joined(mut texts: impl Iterator<Item = String>) -> String {
    let own = texts.next().unwrap_or_default();
    let mut earlier = sorted_by_text(texts.collect(), String::as_str);
    earlier.dedup();
    earlier.iter().fold(own, |all, text| format!("{all} {} {text}", exact::stand_in("after")))
}

/// The expectation, and then in brackets the input, if the case has several that lead to it.
fn at(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> String {
    let expectation = match (&failure.at, failure.file) {
        (At::Case, _) => return String::new(),
        (At::Name(name), _) => name.clone(),
        (At::Path(path), None) => from_case(entry, path),
        (At::Path(path), Some(file)) => {
            format!("{}:{}", template_name(suite, entry, file), written(path.steps()))
        }
    };
    match failure.input.as_ref().map(|input| from_case(entry, input)) {
        Some(input) if input != expectation => format!("{expectation} ({input})"),
        _ => expectation,
    }
}

/// `path` as it reads wherever the case moves: `a.b` within the case, `../../a.b` within a group
/// around it, and `/a.b` from the top of the file.
fn from_case(entry: &Entry<'static>, path: &ValuePath) -> String {
    let case = entry.case_index.map(|_| case_path(entry)).unwrap_or_default();
    let shared = case.steps().iter().zip(path.steps()).take_while(|(a, b)| a == b).count();
    let start = match case.steps().len() - shared {
        1.. if shared == 0 => "/".to_owned(),
        levels => "../".repeat(levels),
    };
    start + &written(&path.steps()[shared..])
}

fn written(steps: &[PathStep]) -> String {
    if steps.is_empty() { String::new() } else { ValuePath::default().join(steps).to_string() }
}
