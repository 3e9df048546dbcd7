//! What an operation's result or error must be.

use std::sync::Arc;

use serde_json::Value;

use crate::Error;
use crate::failure::{Checked, Failure};
use crate::fixture::{Field, Object};
use crate::matching::operators::{self, Entities};
use crate::matching::{Matcher, Policy, Root};

pub(super) enum Expectation {
    /// `ignoreResultAndError`.
    Anything,
    Success {
        result: Option<Field>,
        save_as: Option<Field>,
    },
    Error(ExpectedError),
}

impl Expectation {
    pub(super) fn read(operation: &Object<'_>) -> Checked<Self> {
        let ignores = operation.read("ignoreResultAndError", Field::parse)?.unwrap_or(false);
        let (result, save_as) = (
            operation.read("expectResult", operators::validated)?,
            operation.optional("saveResultAsEntity"),
        );
        let error = operation.read("expectError", ExpectedError::read)?;
        match (ignores, error, result.as_ref().or(save_as.as_ref())) {
            (true, Some(ExpectedError { field, .. }), _) => {
                Err(field.fail("contradicts `ignoreResultAndError`; remove one"))
            }
            (true, None, Some(field)) => {
                Err(field.fail("contradicts `ignoreResultAndError`; remove one"))
            }
            (false, Some(_), Some(field)) => {
                Err(field.fail("contradicts `expectError`; remove one"))
            }
            (true, None, None) => Ok(Self::Anything),
            (false, Some(error), None) => Ok(Self::Error(error)),
            (false, None, _) => Ok(Self::Success { result, save_as }),
        }
    }
}

/// Checks a value that may be absent, and in which `root` says which documents are root-level.
pub(super) fn check_value(
    entities: &Arc<dyn Entities>,
    expected: &Field,
    actual: Option<&Value>,
    root: Root,
) -> Checked {
    let verdict = Matcher::with_entities(entities).value(expected.value, actual, root);
    verdict.map_err(|mismatch| Failure::of_mismatch(&expected.path, mismatch))
}

pub(super) struct ExpectedError {
    pub(super) field: Field,
    assertions: Vec<(Assertion, Field)>,
}

type Assertion = fn(&Field, &Error, &Arc<dyn Entities>) -> Checked;

const ASSERTIONS: [(&str, Assertion); 12] =
    [
        ("isError", |expected, _, _| equals(expected, true)),
        ("isClientError", |expected, error, _| equals(expected, error.0.server_errors.is_empty())),
        ("isTimeoutError", |expected, error, _| {
            equals(expected, error.0.fields.get("isTimeoutError") == Some(&Value::Bool(true)))
        }),
        ("errorContains", |expected, error, _| {
            let wanted = expected.text()?.to_lowercase();
            let messages = error
                .0
                .server_errors
                .iter()
                .map(|reported| &reported.message)
                .chain([&error.0.message]);
            any(expected, messages.map(String::as_str).collect(), |message| {
                message.to_lowercase().contains(&wanted)
            })
        }),
        ("errorCode", |expected, error, _| {
            let wanted: i32 = expected.parse()?;
            any(
                expected,
                error.0.server_errors.iter().map(|reported| reported.code).collect(),
                |code| *code == wanted,
            )
        }),
        ("errorCodeName", |expected, error, _| {
            let wanted = expected.text()?;
            any(
                expected,
                error.0.server_errors.iter().map(|reported| reported.name.as_str()).collect(),
                |name| name.eq_ignore_ascii_case(wanted),
            )
        }),
        ("errorLabelsContain", |expected, error, _| labels(expected, error, true)),
        ("errorLabelsOmit", |expected, error, _| labels(expected, error, false)),
        ("errorResponse", |expected, error, entities| {
            check_value(entities, expected, error.0.fields.get("errorResponse"), Root::This)
        }),
        ("expectResult", |expected, error, entities| {
            check_value(entities, expected, error.0.fields.get("result"), Root::This)
        }),
        ("writeConcernErrors", |expected, error, entities| {
            check_value(
                entities,
                expected,
                Some(error.0.fields.get("writeConcernErrors").unwrap_or(&Value::Array(Vec::new()))),
                Root::Elements,
            )
        }),
        ("writeErrors", |expected, error, entities| {
            let (actual, listed) =
                (error.0.fields.get("writeErrors").unwrap_or(&Value::Null), expected.map()?);
            expected.entries()?.iter().try_for_each(|(index, expected)| {
                check_value(entities, expected, actual.get(index), Root::This)
            })?;
            match actual
                .as_object()
                .and_then(|actual| actual.keys().find(|index| !listed.contains_key(*index)))
            {
                Some(index) => Err(expected
                    .differs(format!("leaves out the error at index {index}"), actual.clone())),
                None => Ok(()),
            }
        }),
    ];

impl ExpectedError {
    fn read(field: &Field) -> Checked<Self> {
        let assertion = |(key, value): (&str, Field)| {
            Ok((value.key_choice(key, &ASSERTIONS)?, operators::validated(&value)?))
        };
        let assertions: Vec<_> =
            field.entries()?.into_iter().map(assertion).collect::<Checked<_>>()?;
        if assertions.is_empty() {
            return Err(field.fail("needs an assertion; `isError: true` is the least"));
        }
        Ok(Self { field: field.clone(), assertions })
    }

    pub(super) fn check(&self, entities: &Arc<dyn Entities>, error: &Error) -> Checked {
        let verdict = self
            .assertions
            .iter()
            .try_for_each(|(assertion, expected)| assertion(expected, error, entities));
        verdict.map_err(|failure| failure.note(format!("the error: {error}")))
    }
}

pub(super) fn equals(expected: &Field, actual: impl Into<Value>) -> Checked {
    expected.check(&mut Matcher::new(Policy::Exact), &actual.into())
}

/// A bulk write gathers several errors, and any one of them may meet an assertion.
fn any<T: Into<Value>>(
    expected: &Field,
    candidates: Vec<T>,
    meets: impl Fn(&T) -> bool,
) -> Checked {
    if candidates.iter().any(meets) {
        Ok(())
    } else {
        Err(expected.differs("does not match", Value::from(candidates)))
    }
}

fn labels(expected: &Field, error: &Error, must_have: bool) -> Checked {
    let actual =
        error.0.fields.get("errorLabels").and_then(Value::as_array).cloned().unwrap_or_default();
    for label in expected.items()? {
        if actual.contains(&label.text()?.into()) != must_have {
            let problem = if must_have {
                "is not among the error's labels"
            } else {
                "is among the error's labels"
            };
            return Err(label.differs(problem, Value::from(actual)));
        }
    }
    Ok(())
}
