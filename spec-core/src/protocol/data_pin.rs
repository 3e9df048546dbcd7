//! Pins that are data: where a case failed, in what way, and what came.
//!
//! No field holds a sentence of ours, so a better message never turns a user's suite red.

use super::{exact, order};

/// One mismatch. Its texts are [escaped](exact::escaped), and in a known file they may have gaps.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DataPin {
    /// The path of the expectation within its case. It is empty for the case as a whole.
    pub at: String,
    /// The word for the way in which the case failed. No release may respell one.
    pub kind: String,
    /// What the code under test gave.
    pub got: String,
    /// The whole answer, if `got` is only its first wrong part.
    pub within: String,
    /// The [depths](order::DEPTHS) at which the collections in `got` and `within` may be in any order.
    pub any_order: Vec<u8>,
    /// A hash of the case, which only the first pin of a test may have.
    pub case: String,
}

impl DataPin {
    /// The `kind` of a failure whose `got` is something that the driver or its adapter lacks.
    pub const UNSUPPORTED: &str = "unsupported";

    /// The pin as one line, with a tab between its fields.
    pub fn to_line(&self) -> String {
        let Self { at, kind, got, within, any_order, case } = self;
        let depths = String::from_iter(any_order.iter().map(u8::to_string));
        format!("{at}\t{kind}\t{got}\t{within}\t{depths}\t{case}")
    }

    /// Reads what [`to_line`](Self::to_line) wrote.
    pub fn from_line(line: &str) -> Option<Self> {
        let mut fields = line.split('\t').map(str::to_owned);
        Some(Self {
            at: fields.next()?,
            kind: fields.next()?,
            got: fields.next()?,
            within: fields.next()?,
            any_order: Vec::from_iter(fields.next()?.bytes().map(|digit| digit.wrapping_sub(b'0'))),
            case: fields.next()?,
        })
    }

    /// The pin as a known file stores it, with each long text cut to its start and a hash.
    pub fn abbreviated(&self) -> Self {
        let [got, within] = [&self.got, &self.within].map(|text| exact::abbreviated(text));
        Self { got, within, ..self.clone() }
    }

    /// The pin, with its collections at `depths` sorted.
    pub fn in_any_order(&self, depths: &[u8]) -> Self {
        let [got, within] = [&self.got, &self.within].map(|text| match depths {
            [] => text.clone(),
            _ => order::sorted(text, depths),
        });
        Self { got, within, any_order: depths.to_vec(), ..self.clone() }
    }

    /// Whether `actual` is the mismatch that this pin records, in whichever case.
    pub(super) fn accepts(&self, actual: &Self) -> bool {
        let actual = actual.in_any_order(&self.any_order);
        self.kind == actual.kind
            && exact::matches(&self.at, &actual.at)
            && exact::matches(&self.got, &actual.got)
            && exact::matches(&self.within, &actual.within)
    }
}
