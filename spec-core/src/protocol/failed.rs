//! A failure as a known file sees it, and the one rule that says whether an entry accepts it.

use super::data_pin::DataPin;
use super::{exact, pin};
use crate::table::Pinning;

/// A failure, in the form that each version of the known file asks about.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Failed {
    /// The texts in which a `message` is searched for.
    pub searched: Vec<String>,
    /// The cause that the report gives.
    pub cause: String,
    /// The [pin of version 3](exact) for each mismatch.
    pub sentences: Vec<String>,
    /// The pin for each mismatch. There are none if the failure cannot be told from others.
    pub pins: Vec<DataPin>,
    /// Whether it has a collection whose order may vary, and yet be the same in two runs.
    pub may_vary_in_order: bool,
    /// The hashes that name the case, if it shares its description with another. Such cases are
    /// numbered in order, so one that is added before another takes its name.
    pub numbered_case: Vec<String>,
}

impl Failed {
    /// Whether an entry that has this `pinning` and this `text` accepts the failure.
    pub fn is_accepted_by(&self, pinning: Pinning, text: &str) -> bool {
        match pinning {
            Pinning::None | Pinning::NotYet => true,
            Pinning::Message => self.searched.iter().any(|own| pin::matches(text, own)),
            Pinning::Cause => self.sentences.len() <= 1 && self.cause == text,
            Pinning::Exact => exact::all_match(text.split('\n'), &self.sentences),
            Pinning::Data => {
                let pinned: Option<Vec<_>> = text.split('\n').map(DataPin::from_line).collect();
                pinned.is_some_and(|pinned| self.has_pins(&pinned))
            }
        }
    }

    fn has_pins(&self, pinned: &[DataPin]) -> bool {
        let is_own_case = |pin: &DataPin| {
            pin.case.is_empty()
                || self.numbered_case.is_empty()
                || self.numbered_case.contains(&pin.case)
        };
        let is_own = |(pin, own): (&DataPin, &DataPin)| is_own_case(pin) && pin.accepts(own);
        pinned.len() == self.pins.len() && pinned.iter().zip(&self.pins).all(is_own)
    }

    /// The failure as lines, each of which starts with the name of its field.
    pub fn to_lines(&self) -> Vec<String> {
        let mut lines = vec![format!("cause {}", self.cause)];
        lines.extend(self.searched.iter().map(|own| format!("searched {}", pin::on_one_line(own))));
        lines.extend(self.sentences.iter().map(|own| format!("sentence {own}")));
        lines.extend(self.numbered_case.iter().map(|own| format!("case {own}")));
        lines.extend(self.may_vary_in_order.then(|| "order may vary".to_owned()));
        let line = |own: &DataPin| format!("pin {}", own.to_line().replace('\t', SEPARATOR));
        lines.extend(self.pins.iter().map(line));
        lines
    }

    /// Takes in a line that [`to_lines`](Self::to_lines) wrote, unless a later release added its field.
    pub fn add_line(&mut self, line: &str) {
        let (name, text) = line.split_once(' ').unwrap_or_default();
        match name {
            "cause" => text.clone_into(&mut self.cause),
            "searched" => self.searched.push(text.to_owned()),
            "sentence" => self.sentences.push(text.to_owned()),
            "case" => self.numbered_case.push(text.to_owned()),
            "order" => self.may_vary_in_order = true,
            "pin" => self.pins.extend(DataPin::from_line(&text.replace(SEPARATOR, "\t"))),
            _ => {}
        }
    }
}

/// Separates the fields of a pin within a line whose own fields are separated by tabs.
const SEPARATOR: &str = "\u{1f}";
