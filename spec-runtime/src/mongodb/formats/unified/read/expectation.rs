//! What an operation's result or error must be.

use super::operand::{expected, expected_document};
use crate::mongodb::fixture::{Checked, Field, Object};

pub(crate) enum Expectation {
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
        let ignores = operation.read("ignoreResultAndError", Field::flag)?.unwrap_or(false);
        let result = operation.read("expectResult", expected)?;
        let save_as = operation.read("saveResultAsEntity", Field::name)?;
        let error = operation.read("expectError", ExpectedError::read)?;
        match (ignores, error, result.as_ref().or(save_as.as_ref())) {
            (true, Some(ExpectedError { field, .. }), _) => {
                Err(field.invalid("contradicts `ignoreResultAndError`; remove one"))
            }
            (true, None, Some(field)) => {
                Err(field.invalid("contradicts `ignoreResultAndError`; remove one"))
            }
            (false, Some(_), Some(field)) => {
                Err(field.invalid("contradicts `expectError`; remove one"))
            }
            (true, None, None) => Ok(Self::Anything),
            (false, Some(error), None) => Ok(Self::Error(error)),
            (false, None, _) => Ok(Self::Success { result, save_as }),
        }
    }
}

pub(crate) struct ExpectedError {
    pub(crate) field: Field,
    pub(crate) assertions: Vec<(ErrorAssertion, Field)>,
}

/// A key of `expectError`.
#[derive(Clone, Copy)]
pub(crate) enum ErrorAssertion {
    IsError,
    IsClientError,
    IsTimeoutError,
    Contains,
    Code,
    CodeName,
    LabelsContain,
    LabelsOmit,
    Response,
    Result,
    WriteConcernErrors,
    WriteErrors,
}

const ASSERTIONS: [(&str, ErrorAssertion); 12] = [
    ("isError", ErrorAssertion::IsError),
    ("isClientError", ErrorAssertion::IsClientError),
    ("isTimeoutError", ErrorAssertion::IsTimeoutError),
    ("errorContains", ErrorAssertion::Contains),
    ("errorCode", ErrorAssertion::Code),
    ("errorCodeName", ErrorAssertion::CodeName),
    ("errorLabelsContain", ErrorAssertion::LabelsContain),
    ("errorLabelsOmit", ErrorAssertion::LabelsOmit),
    ("errorResponse", ErrorAssertion::Response),
    ("expectResult", ErrorAssertion::Result),
    ("writeConcernErrors", ErrorAssertion::WriteConcernErrors),
    ("writeErrors", ErrorAssertion::WriteErrors),
];

impl ExpectedError {
    fn read(field: &Field) -> Checked<Self> {
        let assertion = |(key, value): (&str, Field)| {
            let assertion = value.key_choice(key, &ASSERTIONS)?;
            assertion.validate(&value).map(|()| (assertion, value))
        };
        let assertions: Vec<_> =
            field.entries()?.into_iter().map(assertion).collect::<Checked<_>>()?;
        if assertions.is_empty() {
            return Err(field.invalid("needs an assertion; `isError: true` is the least"));
        }
        Ok(Self { field: field.clone(), assertions })
    }
}

impl ErrorAssertion {
    fn validate(self, value: &Field) -> Checked {
        match self {
            Self::IsError if !value.flag()? => {
                Err(value.invalid("cannot be false; remove `expectError`"))
            }
            Self::IsError | Self::IsClientError | Self::IsTimeoutError => value.flag().map(drop),
            Self::Contains | Self::CodeName if value.text()?.is_empty() => {
                Err(value.invalid("is empty, so it checks nothing; write `isError: true`"))
            }
            Self::Contains | Self::CodeName => Ok(()),
            Self::Code => value.parse::<i32>().map(drop),
            Self::LabelsContain | Self::LabelsOmit => value.one_or_more(Field::text).map(drop),
            Self::Response | Self::WriteErrors => expected_document(value).map(drop),
            Self::WriteConcernErrors => value.each(expected_document).map(drop),
            Self::Result => expected(value).map(drop),
        }
    }
}
