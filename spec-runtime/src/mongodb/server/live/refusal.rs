//! Why a command of the runner's did not succeed, and whose fault that is.

use std::fmt;

use mongodb::error::ErrorKind;
use spec_core::variables::URI_VARIABLE;

use crate::mongodb::fixture::{Cause, Failure, Field, Kind};

pub(super) const FAILED_TO_PARSE: i32 = 9;
pub(super) const UNAUTHORIZED: i32 = 13;
pub(super) const NAMESPACE_NOT_FOUND: i32 = 26;
pub(super) const COMMAND_NOT_FOUND: i32 = 59;
pub(super) const INVALID_OPTIONS: i32 = 72;
/// The codes for a fail point that the server does not have, before MongoDB 7.0 and since.
pub(super) const FAIL_POINT_SET_FAILED: [i32; 2] = [192, 266];

/// The codes with which a server says that what the fixture wrote is wrong. Any other refusal is
/// the server's own state, and no verdict on the fixture or the driver.
const FAULTS_OF_THE_FIXTURE: [i32; 20] = [
    2, // BadValue
    FAILED_TO_PARSE,
    14, // TypeMismatch
    NAMESPACE_NOT_FOUND,
    28, // PathNotViable
    40, // ConflictingUpdateOperators
    48, // NamespaceExists
    52, // DollarPrefixedFieldName
    53, // InvalidIdField
    66, // ImmutableField
    INVALID_OPTIONS,
    73,  // InvalidNamespace
    121, // DocumentValidationFailure
    166, // CommandNotSupportedOnView
    FAIL_POINT_SET_FAILED[0],
    FAIL_POINT_SET_FAILED[1],
    11000, // DuplicateKey
    40324, // an unknown pipeline stage
    40414, // a missing field
    40415, // an unknown field
];

/// Why a command did not succeed.
#[derive(Debug)]
pub struct CommandError {
    /// The server's code, if it answered.
    pub(super) code: Option<i32>,
    pub(super) message: String,
}

impl CommandError {
    pub(super) fn unanswered(message: String) -> Self {
        Self { code: None, message }
    }

    /// The failure of the fixture's `step`, which needed the command.
    pub(super) fn into_failure(self, step: &Field) -> Failure {
        let problem = format!("failed in the runner's own set-up: {self}");
        self.blame(step.fail(Kind::Fixture, problem).got_text(&self.message))
    }

    fn blame(&self, failure: Failure) -> Failure {
        match self.code {
            Some(code) if FAULTS_OF_THE_FIXTURE.contains(&code) => failure,
            Some(UNAUTHORIZED) => failure.note(wants_credentials()).because(Cause::Inconclusive),
            _ => failure.because(Cause::Inconclusive),
        }
    }

    /// The failure of a fixture whose `fail_point` was refused.
    pub(super) fn into_fail_point_failure(self, fail_point: &Field) -> Failure {
        match self.code {
            Some(COMMAND_NOT_FOUND) => fail_point
                .invalid("cannot be set: the server does not have enableTestCommands")
                .note("start it with `--setParameter enableTestCommands=1`")
                .because(Cause::Inconclusive),
            _ => self.into_failure(fail_point),
        }
    }
}

pub(super) fn wants_credentials() -> String {
    format!(
        "the server wants credentials; put those of a user with the role root in {URI_VARIABLE}"
    )
}

impl From<mongodb::error::Error> for CommandError {
    fn from(error: mongodb::error::Error) -> Self {
        let code =
            if let ErrorKind::Command(refusal) = &*error.kind { Some(refusal.code) } else { None };
        Self { code, message: error.kind.to_string() }
    }
}

impl fmt::Display for CommandError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for CommandError {}
