//! Each of the nine prose tests fails on a change stream with the bug that it is there to catch.

use std::time::Duration;

use spec_conformance::says;
use spec_core::mongodb::Prose;
use spec_planner::mongodb::Runners;
use spec_planner::read::{self, Syntax};
use spec_runtime::__private::{self as runners, Loaded};

use crate::planted_stream::{Bug, Planted};

fn run<const BUG: u8>(test: Prose) -> Result<(), String> {
    let settings = Runners { prose: true, ..Runners::default() };
    let no_cases = read::text("tests: []", Syntax::Yaml).unwrap();
    let loaded = Loaded::new(&[("x.yml", &no_cases)], settings, Duration::from_secs(15));
    let entry = loaded.entries().find(|entry| entry.name == test.name()).unwrap();
    loaded.run(&entry, &[runners::change_streams::<Planted<BUG>>()])
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn all_pass_with_no_bug() {
    for test in Prose::ALL {
        assert_eq!(run::<{ Bug::None as u8 }>(test), Ok(()), "{test:?}");
    }
}

macro_rules! caught {
    ($($name:ident: $bug:ident fails $test:ident with $report:literal,)*) => {$(
        #[test]
        #[cfg_attr(not(server), ignore = "needs a server")]
        fn $name() {
            says(run::<{ Bug::$bug as u8 }>(Prose::$test), &[$report]);
        }
    )*};
}

caught! {
    batch_token: IgnoresPostBatchToken fails TracksResumeToken with "resumeToken._data does not match",
    change_token: IgnoresEachChangesToken fails TracksResumeToken with "resumeToken._data does not match",
    swallowed_error: SwallowsFatalErrors fails MissingResumeToken with "raised no error for a change",
    never_sent: DropsPipelineAndOptions fails ResumesOnce with "fullDocument is missing",
    not_sent_again: DropsOptionsOnResume fails ResumesOnce with "fullDocument is missing",
    for_ever: ResumesForEver fails ResumesOnce with "raised no error for a resume that failed",
    aggregate_error: RetriesFirstAggregate fails NoResumeAfterAggregateError with "the stream opened although",
    any_error: ResumesAfterAnyError fails NoResumeAfterAggregateError with "is not resumable",
    read_preference: ForgetsReadPreference fails ResumesWithReadPreference with "$readPreference does not match",
    no_selection: DoesNotSelectAgain fails ResumesWithReadPreference with "without selecting a server again",
    empty_batch: ClosesOnEmptyFirstBatch fails EmptyFirstBatch with "wrong number of `aggregate`",
    kill_error: RaisesKillCursorsError fails KillCursorsErrorIgnored with "change failed",
    idle_fail_point: SendsNoKillCursors fails KillCursorsErrorIgnored with "failCommand fired too seldom",
    no_start: ForgetsItsStart fails ResumesBeforeAnyResult with "change did not arrive",
    lost_cursor: DoesNotResumeLostCursor fails ResumesAfterKillCursors with "change failed",
}
