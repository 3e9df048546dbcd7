//! The text in which the `message` of a known file is searched for.
//!
//! Files of versions 1 and 2 were blessed with this text, so it must not change. New failures get
//! [exact pins](super::pin).

use spec_core::protocol::pin::{GAP, on_one_line};
use spec_core::table::Entry;

use super::failure::headline_within_case;
use super::local::local_texts;
use super::normal_form::{normal_form, without_backtrace};
use crate::failure::{Comparison, Failure};
use crate::harness::suite::Suite;

/// Ends a pin that a longer or differently spaced failure would otherwise match.
const END: &str = "(end)";

pub(crate) fn searched_pin(suite: &Suite, entry: &Entry<'static>, failure: &Failure) -> String {
    let said = format!("{}\n{}", headline_within_case(entry, failure), failure.rest_of_panic);
    let values = failure.comparison.as_ref().map(compared_values).unwrap_or_default();
    let mut text = normal_form(without_backtrace(&said).trim_end(), &[]);
    let mut is_delimited = !values.is_empty();
    for (label, value) in values {
        let value = normal_form(value, failure.varying_keys);
        is_delimited &= !value.contains(' ');
        text += &format!("; {label}: {value}");
    }
    if !is_delimited {
        text += &format!(" {END}");
    }
    let text = spec_core::without_secrets(&text);
    on_one_line(
        &local_texts(suite).iter().fold(text, |text, (own, _)| text.replace(own, &GAP.to_string())),
    )
}

/// The part that differs, and the whole value if there is more to it.
pub(super) fn compared_values(
    Comparison { actual, wholes, .. }: &Comparison,
) -> Vec<(&'static str, &str)> {
    let part = actual.as_deref();
    let whole =
        wholes.as_ref().map(|(_, whole)| whole.as_str()).filter(|whole| part != Some(whole));
    [part.map(|part| ("actual", part)), whole.map(|whole| ("in", whole))]
        .into_iter()
        .flatten()
        .collect()
}
