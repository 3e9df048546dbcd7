//! BSON that a fixture gives in hex.

use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::matching::spelling::from_hex;

/// How many bytes are shown on each side of the first that differs.
const CONTEXT: usize = 12;

pub(super) struct Bytes {
    pub(super) field: Field,
    pub(super) bytes: Vec<u8>,
}

impl Bytes {
    pub(super) fn read(field: &Field) -> Checked<Self> {
        let bytes =
            from_hex(field.text()?).ok_or_else(|| field.invalid("must be pairs of hex digits"))?;
        Ok(Self { field: field.clone(), bytes })
    }

    pub(super) fn check(&self, actual: &[u8]) -> Checked {
        if self.bytes == actual {
            return Ok(());
        }
        let at = self.bytes.iter().zip(actual).take_while(|(ours, theirs)| ours == theirs).count();
        let failure = self
            .field
            .fail(Kind::Differs, format!("differs first at byte {at}, which is in brackets"));
        let hex = String::from_iter(actual.iter().map(|byte| format!("{byte:02X}")));
        Err(failure
            .comparing(excerpt(&self.bytes, at).into(), Some(excerpt(actual, at).into()))
            .got_value(hex))
    }
}

fn excerpt(bytes: &[u8], marked: usize) -> String {
    let (start, end) = (marked.saturating_sub(CONTEXT), bytes.len().min(marked + CONTEXT + 1));
    let shown = (start..end).map(|at| match at == marked {
        true => format!("[{:02X}]", bytes[at]),
        false => format!("{:02X}", bytes[at]),
    });
    let before = (start > 0).then(|| "…".to_owned());
    let after = (end < bytes.len()).then(|| "…".to_owned());
    let missing = (marked == bytes.len()).then(|| "[the end]".to_owned());
    before.into_iter().chain(shown).chain(after).chain(missing).collect::<Vec<_>>().join(" ")
}
