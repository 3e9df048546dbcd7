//! Holds a driver's error to an `expectError`.

use serde_json::{Value, json};

use super::absence::Report;
use super::context::Context;
use super::read::{ErrorAssertion, ExpectedError};
use crate::mongodb::driver::{Error, ServerError};
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::matching::Root;

const MAX_TIME_MS_EXPIRED: i32 = 50;

/// Checks the `error` of the operation named `operation`.
pub(super) fn check(
    context: &Context,
    expected: &ExpectedError,
    operation: &str,
    error: &Error,
) -> Checked {
    context.absences.note_error(error);
    let subject = Subject::new(operation, error);
    let verdict = expected
        .assertions
        .iter()
        .try_for_each(|(assertion, expected)| assert(context, *assertion, expected, &subject));
    verdict.map_err(|failure| failure.note(format!("the error: {error}")))
}

/// An error, with the part of it that codes and messages are looked for in.
struct Subject<'a> {
    error: &'a Error,
    server_errors: Vec<&'a ServerError>,
    messages: Vec<&'a str>,
    is_client_error: bool,
}

impl<'a> Subject<'a> {
    /// A `clientBulkWrite` is judged by its top-level error alone, never by its writes' errors.
    fn new(operation: &str, error: &'a Error) -> Self {
        let field = |name| error.0.fields.get(name).filter(|_| operation == "clientBulkWrite");
        let of_writes: Vec<&Value> = (field("writeErrors").and_then(Value::as_object))
            .into_iter()
            .flat_map(|errors| errors.values())
            .chain(field("writeConcernErrors").and_then(Value::as_array).into_iter().flatten())
            .collect();
        let is_of_a_write = |reported: &ServerError| {
            of_writes.iter().any(|write| {
                crate::mongodb::matching::extended::relaxed(&write["code"]) == reported.code
                    && write["message"].as_str().is_none_or(|message| message == reported.message)
            })
        };
        let server_errors: Vec<_> =
            error.0.server_errors.iter().filter(|reported| !is_of_a_write(reported)).collect();
        let repeats_a_write = of_writes
            .iter()
            .filter_map(|write| write["message"].as_str())
            .any(|message| !message.is_empty() && error.0.message.contains(message));
        let own_message = (!repeats_a_write).then_some(error.0.message.as_str());
        let told = error.0.fields.get("isClientError").and_then(Value::as_bool);
        Self {
            messages: server_errors
                .iter()
                .map(|reported| &*reported.message)
                .chain(own_message)
                .collect(),
            is_client_error: told
                .unwrap_or(error.0.server_errors.is_empty() && of_writes.is_empty()),
            server_errors,
            error,
        }
    }
}

fn assert(
    context: &Context,
    assertion: ErrorAssertion,
    expected: &Field,
    Subject { error, server_errors, messages, is_client_error }: &Subject<'_>,
) -> Checked {
    let field = |name| error.0.fields.get(name);
    // An error that lacks a field must not meet the expectation that the field is false or empty.
    let or_else = |name, nothing: Value| match field(name) {
        None if *expected.value == nothing => {
            let problem = format!("cannot be checked: the adapter does not report `{name}`");
            let remedy = format!("add it to every error: `.with({name:?}, …)`");
            Err(expected.unsupported(name, problem).note(remedy))
        }
        told => Ok(told.cloned().unwrap_or(nothing)),
    };
    match assertion {
        ErrorAssertion::IsError => Ok(()),
        ErrorAssertion::IsClientError => {
            if *is_client_error {
                context.absences.rely_on(Report::ServerErrors, expected);
            }
            expected.equals(*is_client_error)
        }
        ErrorAssertion::IsTimeoutError => {
            // A server's error tells by its code whether time ran out.
            let is_other = |reported: &&ServerError| reported.code != MAX_TIME_MS_EXPIRED;
            let is_no_timeout = !server_errors.is_empty() && server_errors.iter().all(is_other);
            match field("isTimeoutError") {
                None if is_no_timeout => expected.equals(false),
                _ => expected.equals(or_else("isTimeoutError", false.into())?),
            }
        }
        ErrorAssertion::Contains => {
            let wanted = expected.text()?.to_lowercase();
            any(expected, messages.iter().copied(), |message| {
                message.to_lowercase().contains(&wanted)
            })
        }
        ErrorAssertion::Code => {
            let wanted: i32 = expected.parse()?;
            any(expected, server_errors.iter().map(|reported| reported.code), |code| {
                *code == wanted
            })
        }
        ErrorAssertion::CodeName => {
            let (wanted, names) =
                (expected.text()?, server_errors.iter().map(|reported| &*reported.name));
            any(expected, names, |name| name.eq_ignore_ascii_case(wanted))
        }
        ErrorAssertion::LabelsContain => labels(expected, error, true),
        ErrorAssertion::LabelsOmit => {
            context.absences.rely_on(Report::Labels, expected);
            labels(expected, error, false)
        }
        ErrorAssertion::Response => context.check(expected, field("errorResponse"), Root::This),
        ErrorAssertion::Result => context.check(expected, field("result"), Root::This),
        ErrorAssertion::WriteConcernErrors => context.check(
            expected,
            Some(&or_else("writeConcernErrors", json!([]))?),
            Root::Elements,
        ),
        ErrorAssertion::WriteErrors => {
            let (actual, listed) = (or_else("writeErrors", json!({}))?, expected.map()?);
            for (index, expected) in expected.entries()? {
                context.check(&expected, actual.get(index), Root::This)?;
            }
            let mut indexes = actual.as_object().into_iter().flat_map(|errors| errors.keys());
            match indexes.find(|index| !listed.contains_key(*index)) {
                Some(index) => Err(expected.unmet(
                    Kind::Extra,
                    format!("leaves out the error at index {index}"),
                    actual.clone(),
                )),
                None => Ok(()),
            }
        }
    }
}

/// A collection's bulk write gathers several errors, and any one of them may meet an assertion.
fn any<T: Into<Value>>(
    expected: &Field,
    candidates: impl Iterator<Item = T>,
    meets: impl Fn(&T) -> bool,
) -> Checked {
    let candidates: Vec<T> = candidates.collect();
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
        if actual.contains(label.value) != must_have {
            let (kind, problem) = if must_have {
                (Kind::Missing, "is not among the error's labels")
            } else {
                (Kind::Extra, "is among the error's labels")
            };
            return Err(label.unmet(kind, problem, Value::from(actual.clone())).got_set(actual));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Subject;
    use crate::mongodb::driver::Error;

    fn duplicate() -> Error {
        Error::new("write errors: [E11000 duplicate key]")
            .with(
                "writeErrors",
                json!({ "1": { "code": 11000, "message": "E11000 duplicate key" } }),
            )
            .with_server_error(11000, "", "E11000 duplicate key")
    }

    #[test]
    fn a_client_bulk_write_is_judged_by_its_top_level_error_alone() {
        let error = duplicate().with_server_error(8, "UnknownError", "top");
        let subject = Subject::new("clientBulkWrite", &error);
        assert_eq!(subject.server_errors.iter().map(|error| error.code).collect::<Vec<_>>(), [8]);
        assert_eq!((subject.messages, subject.is_client_error), (vec!["top"], false));

        let error = duplicate();
        let subject = Subject::new("clientBulkWrite", &error);
        assert!(subject.server_errors.is_empty() && subject.messages.is_empty());
        assert!(!subject.is_client_error);
        assert_eq!(Subject::new("bulkWrite", &error).server_errors.len(), 1);
    }
}
