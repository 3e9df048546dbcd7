//! A failure in each form that a known file can record.
//!
//! Files of version 3 were blessed with the causes and the sentences made here, so those must not
//! change. New failures get [data pins](super::data_pin).

use spec_core::protocol::exact;
use spec_core::protocol::failed::Failed;
use spec_core::table::Entry;

use super::backtrace::without_frames;
use super::cause::cause;
use super::data_pin::{can_be_pinned, data_pin, may_vary_in_order};
use super::failure::{headline_within_case, message};
use super::identity;
use super::local::without_local_texts;
use super::normal_form::with_sorted_maps;
use super::searched_pin::{compared_values, searched_pin};
use super::source::template_name;
use super::style::Escapes;
use crate::failure::{ComparedAs, Comparison, Failure};
use crate::harness::suite::Suite;

/// Whether the test's entry in the known file, if it has one, accepts `failure`.
pub(crate) fn is_as_known(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> bool {
    entry
        .known
        .is_none_or(|known| failed(suite, entry, failure).is_accepted_by(known.pinning, known.text))
}

/// `failure` and those that came after it, as a known file sees them.
pub(crate) fn failed(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> Failed {
    let all = || [failure].into_iter().chain(&failure.later);
    let identified = |pin: &str| exact::with_identity(entry.case_json, pin);
    let mut sentences = Vec::from_iter(all().map(|own| exact_pin(suite, entry, own)));
    sentences[0] = identified(&sentences[0]);
    let is_pinnable = all().all(can_be_pinned);
    Failed {
        searched: vec![identified(&searched_pin(suite, entry, failure)), message(entry, failure)],
        cause: without_local_texts(suite, cause(entry, failure, Escapes::All)),
        sentences,
        pins: all().filter(|_| is_pinnable).map(|own| data_pin(suite, entry, own)).collect(),
        may_vary_in_order: all().any(may_vary_in_order),
        numbered_case: match identity::has_namesake(suite, entry) {
            true => identity::hashes(suite, entry).into(),
            false => Vec::new(),
        },
    }
}

fn exact_pin(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> String {
    let mut said = headline_within_case(entry, failure);
    if !failure.rest_of_panic.is_empty() {
        said = format!("{said}\n{}", failure.rest_of_panic);
    }
    let mut text = with_sorted_maps(&without_frames(&said), &[]);
    if let Some(file) = failure.file {
        text = format!("in `{}`, {text}", template_name(suite, entry, file));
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
