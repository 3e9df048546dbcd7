//! Why a cell did not finish.

use serde::{Deserialize, Serialize};

use super::text::{self, Text};

/// How far a cell got. A later variant is a worse one.
#[derive(Clone, Copy, Debug, Default, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    #[default]
    Finished,
    DidNotFinish,
    DidNotBuild,
    DidNotStart,
}

impl Status {
    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::DidNotFinish => "did not finish",
            Self::DidNotBuild => "did not build",
            Self::DidNotStart => "did not start",
        }
    }
}

/// The kinds of problem, in the order in which a report gives them.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Trouble {
    DidNotStart,
    DidNotBuild,
    /// The report was written before the cell ended, and was never replaced.
    Stopped,
    Interrupted,
    ServerLost,
    ProcessEnded,
    RunnerFailed,
    /// What the test runner reported does not agree with its list of tests.
    Unaccounted,
    /// A part only built or listed its tests.
    NotARun,
    MissingPart,
    RepeatedPart,
    MixedDivisions,
    TestsNotRun,
    /// A problem that another release recorded.
    #[serde(other)]
    Other,
}

impl Trouble {
    pub(super) fn status(self) -> Status {
        match self {
            Self::DidNotStart => Status::DidNotStart,
            Self::DidNotBuild => Status::DidNotBuild,
            _ => Status::DidNotFinish,
        }
    }

    /// Whether the trouble is found in a cell's list of parts.
    pub(super) fn is_about_parts(self) -> bool {
        matches!(
            self,
            Self::NotARun | Self::MissingPart | Self::RepeatedPart | Self::MixedDivisions
        )
    }

    pub(super) fn words(self) -> &'static str {
        match self {
            Self::DidNotStart => "its tests could not be started",
            Self::DidNotBuild => "cargo failed before any test ran",
            Self::Stopped => "the run was stopped before this cell ended",
            Self::Interrupted => "it was interrupted",
            Self::ServerLost => "a server stopped while the tests ran",
            Self::ProcessEnded => "a test process ended before its tests did",
            Self::RunnerFailed => "cargo failed, though no test did; its output says why",
            Self::Unaccounted => "the test runner's results could not be accounted for",
            Self::NotARun => "its tests were only built or listed",
            Self::MissingPart => "it is incomplete, since a part is missing",
            Self::RepeatedPart => {
                "it has a part twice; merge each part once, or tell two runs apart with --label"
            }
            Self::MixedDivisions => {
                "its parts are of different divisions; give every part the same --partition"
            }
            Self::TestsNotRun => "some of the tests that were chosen did not run",
            Self::Other => "its report says so",
        }
    }
}

#[derive(Clone, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub(crate) struct Problem {
    pub(crate) kind: Trouble,
    /// The particulars, such as the compiler's error. They may take several lines.
    #[serde(default, deserialize_with = "text::with_lines")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) detail: Option<Text>,
}

impl Problem {
    /// A problem whose `detail` may hold a password, and may be of any length.
    pub(crate) fn new(kind: Trouble, detail: &str) -> Self {
        const MAX_CHARS: usize = 8_000;
        let mut detail = spec_core::without_secrets(detail.trim_end());
        if let Some((end, _)) = detail.char_indices().nth(MAX_CHARS) {
            detail.replace_range(end.., "…\n[cut here: the rest is in the run's output]");
        }
        Self { kind, detail: (!detail.is_empty()).then(|| Text::of_lines(&detail)) }
    }

    /// The problem on one line.
    pub(super) fn summary(&self) -> String {
        match self.detail.as_ref().and_then(|detail| detail.lines().next()) {
            Some(first_line) => format!("{}: {first_line}", self.kind.words()),
            None => self.kind.words().to_owned(),
        }
    }
}

impl From<Trouble> for Problem {
    fn from(kind: Trouble) -> Self {
        Self { kind, detail: None }
    }
}
