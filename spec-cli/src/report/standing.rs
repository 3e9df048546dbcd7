//! How one test stands in one cell, whether or not it has a result there.

use serde::{Deserialize, Serialize};

use super::test::{Outcome, State, Test};
use super::text::Text;

#[derive(Clone, Copy, Debug, Deserialize, Eq, Hash, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Mark {
    Passed,
    /// The case passed, though it is declared to fail.
    UnexpectedPass,
    Failed,
    ExpectedFailure,
    Ignored,
    NotRun,
    InOtherPart,
    FilteredOut,
    /// The cell has no such test.
    Absent,
    /// The cell's report does not say.
    #[serde(other)]
    Unknown,
}

impl Mark {
    pub(super) fn of(test: &Test) -> Self {
        match &test.state {
            State::FilteredOut => Self::FilteredOut,
            State::InOtherPart => Self::InOtherPart,
            State::NotRun => Self::NotRun,
            State::Reported(result) => match result.outcome {
                Outcome::Passed if result.is_red() => Self::UnexpectedPass,
                Outcome::Passed => Self::Passed,
                Outcome::Failed => Self::Failed,
                Outcome::ExpectedFailure => Self::ExpectedFailure,
                Outcome::Ignored => Self::Ignored,
            },
        }
    }

    fn outcome(self) -> Option<Outcome> {
        match self {
            Self::Passed | Self::UnexpectedPass => Some(Outcome::Passed),
            Self::Failed => Some(Outcome::Failed),
            Self::ExpectedFailure => Some(Outcome::ExpectedFailure),
            Self::Ignored => Some(Outcome::Ignored),
            _ => None,
        }
    }
}

/// As much of a test as a comparison keeps.
#[derive(Clone, Deserialize, Eq, Hash, PartialEq, Serialize)]
pub(super) struct Standing {
    #[serde(rename = "state")]
    pub(super) mark: Mark,
    /// Why the test did not simply pass.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) why: Option<Text>,
}

impl Standing {
    pub(super) fn of(test: &Test) -> Self {
        let why = test.result().map(|result| match (result.explanation(), &result.never_fired) {
            (none, Some(idle)) if none.is_empty() => format!("{idle} never fired"),
            (explanation, _) => explanation,
        });
        Self { mark: Mark::of(test), why: why.as_deref().and_then(Text::if_any) }
    }

    /// The outcome with its cause or reason. It is empty for a plain pass, and for a test with no result.
    pub(super) fn remark(&self) -> String {
        match (self.mark.outcome(), &self.why) {
            (None, _) | (Some(Outcome::Passed), None) => String::new(),
            (Some(outcome), None) => outcome.verb().to_owned(),
            (Some(outcome), Some(why)) => format!("{}: {why}", outcome.verb()),
        }
    }
}

impl From<Mark> for Standing {
    fn from(mark: Mark) -> Self {
        Self { mark, why: None }
    }
}
