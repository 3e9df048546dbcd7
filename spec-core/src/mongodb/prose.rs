//! Tests that have no fixture.

/// The change stream tests that the specification gives in words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`name` says what each checks")]
pub enum Prose {
    TracksResumeToken,
    MissingResumeToken,
    ResumesOnce,
    NoResumeAfterAggregateError,
    ResumesWithReadPreference,
    EmptyFirstBatch,
    KillCursorsErrorIgnored,
    ResumesBeforeAnyResult,
    ResumesAfterKillCursors,
}

impl Prose {
    /// All nine, in the specification's order.
    pub const ALL: [Self; 9] = [
        Self::TracksResumeToken,
        Self::MissingResumeToken,
        Self::ResumesOnce,
        Self::NoResumeAfterAggregateError,
        Self::ResumesWithReadPreference,
        Self::EmptyFirstBatch,
        Self::KillCursorsErrorIgnored,
        Self::ResumesBeforeAnyResult,
        Self::ResumesAfterKillCursors,
    ];

    /// The test's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::TracksResumeToken => "prose_1_tracks_the_last_resume_token",
            Self::MissingResumeToken => "prose_2_fails_when_the_resume_token_is_missing",
            Self::ResumesOnce => "prose_3_resumes_once_with_the_same_pipeline_and_options",
            Self::NoResumeAfterAggregateError => "prose_4_does_not_resume_after_an_aggregate_error",
            Self::ResumesWithReadPreference => "prose_5_resumes_with_the_initial_read_preference",
            Self::EmptyFirstBatch => "prose_6_keeps_a_cursor_whose_first_batch_is_empty",
            Self::KillCursorsErrorIgnored => "prose_7_ignores_a_kill_cursors_error_while_resuming",
            Self::ResumesBeforeAnyResult => "prose_8_resumes_from_its_start_before_any_result",
            Self::ResumesAfterKillCursors => "prose_9_resumes_after_its_cursor_is_killed",
        }
    }
}
