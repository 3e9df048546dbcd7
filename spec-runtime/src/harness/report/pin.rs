//! The pins of a failure, and whether a failure is the one that a known file records.
//!
//! A pin says which value is wrong, in which file, and what came. It leaves out only what is known to
//! differ between two runs. What else varies is found by `bless`, which runs the case twice.

use spec_core::protocol::exact;
use spec_core::protocol::pin::{self, GAP};
use spec_core::table::{Entry, Pinning};

use super::backtrace::without_frames;
use super::cause::cause;
use super::failure::{headline_within_case, message};
use super::local::local_texts;
use super::normal_form::with_sorted_maps;
use super::searched_pin::{compared_values, searched_pin};
use crate::failure::{ComparedAs, Comparison, Failure};
use crate::harness::suite::Suite;

/// Whether the test's entry in the known file, if it has one, accepts `failure`.
pub(crate) fn is_as_known(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> bool {
    let Some(known) = entry.known else { return true };
    let identified = |pin: &str| exact::with_identity(entry.case_json, pin);
    match known.pinning {
        Pinning::None | Pinning::NotYet => true,
        Pinning::Message => {
            [identified(&searched_pin(suite, entry, failure)), message(entry, failure)]
                .iter()
                .any(|text| pin::matches(known.text, text))
        }
        Pinning::Cause => {
            failure.later.is_empty() && recorded_cause(suite, entry, failure).0 == known.text
        }
        Pinning::Exact => {
            let mut pins = exact_pins(suite, entry, failure);
            pins[0] = identified(&pins[0]);
            exact::all_match(known.text.split('\n'), &pins)
        }
    }
}

/// The cause as a known file gives it, and whether it is all there is to say: the driver lacks something.
pub(crate) fn recorded_cause(
    suite: &Suite,
    entry: &Entry<'static>,
    failure: &Failure,
) -> (String, bool) {
    let cause = without_local_texts(suite, cause(entry, failure));
    let is_lack = failure.is_unsupported && failure.later.is_empty() && !cause.ends_with(GAP);
    (cause, is_lack)
}

/// A pin for `failure`, and one for each that came after it.
pub(crate) fn exact_pins(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> Vec<String> {
    [failure]
        .into_iter()
        .chain(&failure.later)
        .map(|failure| exact_pin(suite, entry, failure))
        .collect()
}

fn exact_pin(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> String {
    let mut said = headline_within_case(entry, failure);
    if !failure.rest_of_panic.is_empty() {
        said = format!("{said}\n{}", failure.rest_of_panic);
    }
    let mut text = with_sorted_maps(&without_frames(&said), &[]);
    if let Some(file) = failure.file {
        let mut names =
            suite.beside.iter().enumerate().filter(|(index, _)| entry.beside(*index) == Some(file));
        text = format!("in `{}`, {text}", names.next().map_or("", |(_, (name, _))| name));
    }
    match &failure.comparison {
        Some(Comparison { compared_as: ComparedAs::Bytes(_, actual), .. }) => {
            text += &format!("; actual: b\"{}\"", actual.escape_ascii());
        }
        comparison => {
            for (label, value) in comparison.iter().flat_map(compared_values) {
                text += &format!("; {label}: {}", with_sorted_maps(value, failure.varying_keys));
            }
        }
    }
    without_local_texts(suite, exact::escaped(&spec_core::without_secrets(&text)))
}

fn without_local_texts(suite: &Suite, text: String) -> String {
    local_texts(suite)
        .iter()
        .fold(text, |text, (own, name)| text.replace(own, &exact::stand_in(name)))
}
