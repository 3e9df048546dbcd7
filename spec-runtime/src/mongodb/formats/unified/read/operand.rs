//! The `$$` keys within a value: operators in what is expected, and placeholders anywhere.

use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::matching::operators::Operator;

pub(super) fn is_placeholder(field: &Field) -> bool {
    field.value.get("$$placeholder").is_some()
}

/// `field`, which goes to the driver or the server as it is written.
pub(crate) fn without_placeholders(field: &Field) -> Checked<Field> {
    field.walk(&mut |part| match is_placeholder(part) {
        true => {
            Err(part
                .invalid("is a `$$placeholder`, and the runner has no value to put in its place"))
        }
        false => Ok(()),
    })?;
    Ok(field.clone())
}

/// `field`, which is matched. A bad operator is refused even where matching would not reach it.
pub(super) fn expected(field: &Field) -> Checked<Field> {
    without_placeholders(field)?.walk(&mut |part| {
        let Ok(entries) = part.entries() else { return Ok(()) };
        match (entries.iter().find(|(key, _)| key.starts_with("$$")), entries.len()) {
            (None, _) => Ok(()),
            (Some((name, operand)), 1) => Operator::parse(name, operand.value)
                .map(drop)
                .map_err(|problem| operand.invalid(problem)),
            (Some((_, operand)), _) => {
                Err(operand.invalid("is an operator, so it must be the only key"))
            }
        }
    })?;
    Ok(field.clone())
}

/// Reads an expected value that must be a document.
pub(super) fn expected_document(field: &Field) -> Checked<Field> {
    expected(&field.document()?)
}
