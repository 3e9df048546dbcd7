//! The keys `valid` and `warning`, in formats whose cases give a driver input to accept or refuse.

use serde_json::Value;

use crate::mongodb::driver::Error;
use crate::mongodb::fixture::{Checked, Field, Kind, Object};

/// Reads a file that holds nothing but its cases.
pub(super) fn plain_header(header: &Field) -> Checked {
    header.object(|file| {
        file.accept(&["description", "tests"]);
        Ok(())
    })
}

/// A case's `valid`.
pub(super) struct Validity {
    pub(super) field: Field,
    pub(super) is_valid: bool,
}

impl Validity {
    pub(super) fn read(case: &Object<'_>) -> Checked<Self> {
        let field = case.required("valid")?;
        Ok(Self { is_valid: field.flag()?, field })
    }

    /// The driver's result for valid input, or `None` if the driver rightly refused invalid input.
    pub(super) fn check<T>(&self, outcome: Result<T, Error>) -> Checked<Option<T>> {
        let outcome = match outcome {
            Ok(accepted) => Ok(accepted),
            Err(error) => Err(error.raised_by(&self.field)?),
        };
        match (self.is_valid, outcome) {
            (true, Ok(accepted)) => Ok(Some(accepted)),
            (false, Err(_)) => Ok(None),
            (true, Err(error)) => Err(self
                .field
                .fail(Kind::Error, format!("is true, but the driver refused the input: {error}"))
                .got_text(error.to_string())),
            (false, Ok(_)) => {
                Err(self.field.fail(Kind::NoError, "is false, but the driver accepted the input"))
            }
        }
    }

    /// Refuses `expected` in a case that leaves nothing to compare it with.
    pub(super) fn needed_for(&self, expected: Option<&Field>) -> Checked {
        match expected.filter(|field| !self.is_valid && !asserts_nothing(field.value)) {
            None => Ok(()),
            Some(field) => Err(field
                .invalid("cannot be checked, since the input is to be refused; make it null")
                .caused_by(&self.field)),
        }
    }
}

/// Upstream has written "no expectation" as null, as an empty collection, and as an object of nulls.
fn asserts_nothing(expected: &Value) -> bool {
    match expected {
        Value::Array(items) => items.is_empty(),
        Value::Object(fields) => fields.values().all(Value::is_null),
        scalar => scalar.is_null(),
    }
}

/// A case's `warning`, which holds whether or not the input is valid.
pub(super) struct Warning(Option<(Field, bool)>);

impl Warning {
    pub(super) fn read(case: &Object<'_>) -> Checked<Self> {
        case.unless_null("warning", |field| Ok((field.clone(), field.flag()?))).map(Self)
    }

    pub(super) fn check(&self, warnings: Vec<String>) -> Checked {
        match &self.0 {
            Some((field, true)) if warnings.is_empty() => {
                Err(field.fail(Kind::Missing, "is true, but the driver gave no warning"))
            }
            Some((field, false)) if !warnings.is_empty() => Err(field.unmet(
                Kind::Extra,
                "is false, but the driver warned",
                Value::from(warnings),
            )),
            _ => Ok(()),
        }
    }
}
