//! The nine prose tests. Where today's specification has revised one, its comment says how.

use serde_json::{Value, json};
use spec_core::mongodb::Prose;

use super::adapter::ChangeStreamDriver;
use super::prose_steps::{COLLECTION, DATABASE, ProseSteps, expect_code, named, same};
use crate::mongodb::fixture::{Checked, Failure, Kind};
use crate::mongodb::formats::runner::Run;
use crate::mongodb::matching::{Matcher, Policy};

/// Not the default, yet it keeps the stream on the primary, where the fail points are.
const READ_PREFERENCE: &str = "primaryPreferred";
const HOST_UNREACHABLE: i32 = 6;
const UNKNOWN_ERROR: i32 = 8;
const NOT_WRITABLE_PRIMARY: i32 = 10107;
const CHANGE_STREAM_FATAL_ERROR: i32 = 280;
/// The checks of the server that fail before one succeeds. A monitor of round trips may take one.
const FAILED_CHECKS: u64 = 2;

pub(super) fn run<D: ChangeStreamDriver>(run: &Run, test: Prose) -> Checked {
    // A retried read would look like a resume.
    let mut uri_options = vec![("retryReads", "false".to_owned())];
    if test == Prose::ResumesWithReadPreference {
        uri_options.push(("readPreference", READ_PREFERENCE.to_owned()));
        // The server is then checked only when the driver asks for it.
        uri_options.push(("heartbeatFrequencyMS", "60000".to_owned()));
    }
    let steps = ProseSteps::<D>::new(run, &uri_options)?;
    match test {
        Prose::TracksResumeToken => tracks_resume_token(&steps),
        Prose::MissingResumeToken => missing_resume_token(&steps),
        Prose::ResumesOnce => resumes_once(&steps),
        Prose::NoResumeAfterAggregateError => no_resume_after_aggregate_error(&steps),
        Prose::ResumesWithReadPreference => resumes_with_read_preference(&steps),
        Prose::EmptyFirstBatch => empty_first_batch(&steps),
        Prose::KillCursorsErrorIgnored => kill_cursors_error_ignored(&steps),
        Prose::ResumesBeforeAnyResult => resumes_before_any_result(&steps),
        Prose::ResumesAfterKillCursors => resumes_after_kill_cursors(&steps),
    }?;
    steps.expect_firings(&[])
}

/// Revised: at the end of a batch, the token is the reply's `postBatchResumeToken`.
fn tracks_resume_token<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    let mut stream = steps.watch(&[], json!({}))?;
    steps.insert(&[1, 2, 3])?;
    let mut last_id = Value::Null;
    for id in 1..=3 {
        let change = steps.expect_insert(&mut stream, id)?;
        let cursor = steps.last_cursor()?;
        let batch = cursor["nextBatch"].as_array().or(cursor["firstBatch"].as_array());
        let ends_batch = batch
            .and_then(|batch| batch.last())
            .is_some_and(|last| last["documentKey"] == change["documentKey"]);
        let expected = if ends_batch { &cursor["postBatchResumeToken"] } else { &change["_id"] };
        same("resumeToken", expected, &steps.resume_token(&stream)?)?;
        last_id = change["_id"].clone();
    }
    // So far the two tokens may have been equal. A change that the stream passes over parts them.
    steps.insert_into("unwatched", &[1])?;
    steps.expect_nothing(&mut stream)?;
    let token = &steps.last_cursor()?["postBatchResumeToken"];
    if *token == last_id {
        return Err(Failure::new(
            Kind::Missing,
            "the stream sent no `getMore` when it was iterated",
        )
        .at("getMore"));
    }
    same("resumeToken", token, &steps.resume_token(&stream)?)
}

/// Revised: it is the server that raises the error.
fn missing_resume_token<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    let mut stream = steps.watch(&[json!({ "$project": { "_id": 0 } })], json!({}))?;
    steps.insert(&[1])?;
    steps.expect_error(&mut stream, CHANGE_STREAM_FATAL_ERROR, "a change with no resume token")?;
    steps.commands::<1>("aggregate").map(drop)
}

fn resumes_once<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    let stage = json!({ "$match": { "operationType": "insert" } });
    let options = json!({ "batchSize": 7, "fullDocument": "updateLookup" });
    let mut stream = steps.watch(std::slice::from_ref(&stage), options)?;
    steps.insert(&[1])?;
    steps.expect_insert(&mut stream, 1)?;
    let token = steps.resume_token(&stream)?;
    steps.fail_next_get_more(NOT_WRITABLE_PRIMARY)?;
    let [mut first, resumed] = steps.expect_resume(&mut stream, 2)?;
    let asked = json!({
        "pipeline": [{ "$changeStream": { "fullDocument": "updateLookup" } }, stage],
        "cursor": { "batchSize": 7 },
    });
    named("aggregate", asked).check(&mut Matcher::new(Policy::Subset), &first)?;
    first["pipeline"][0]["$changeStream"]["resumeAfter"] = token;
    same("aggregate.pipeline", &first["pipeline"], &resumed["pipeline"])?;
    same("aggregate.cursor", &first["cursor"], &resumed["cursor"])?;

    // Once means once: a resume that fails is not tried again, though that would succeed.
    steps.fail_next_get_more(NOT_WRITABLE_PRIMARY)?;
    fail_next_aggregate(steps)?;
    steps.insert(&[3])?;
    steps.expect_error(&mut stream, HOST_UNREACHABLE, "a resume that failed")?;
    steps.commands::<3>("aggregate").map(drop)
}

fn fail_next_aggregate<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    let data = json!({
        "failCommands": ["aggregate"], "errorCode": HOST_UNREACHABLE,
        "errorLabels": ["ResumableChangeStreamError"],
    });
    steps.fail_point("failCommand", json!({ "times": 1 }), data)
}

/// Revised: some server errors are resumable, but only if they are labelled so, and never one from
/// `aggregate`.
fn no_resume_after_aggregate_error<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    fail_next_aggregate(steps)?;
    match steps.try_watch(&[], json!({}))? {
        Ok(_) => {
            return Err(Failure::new(
                Kind::NoError,
                "the stream opened although its `aggregate` failed",
            )
            .at("watch"));
        }
        Err(error) => expect_code(&error, HOST_UNREACHABLE)?,
    }
    steps.commands::<1>("aggregate")?;

    let mut stream = steps.watch(&[], json!({}))?;
    steps.fail_next_get_more(UNKNOWN_ERROR)?;
    steps.insert(&[1])?;
    steps.expect_error(
        &mut stream,
        UNKNOWN_ERROR,
        "a `getMore` that failed and is not resumable",
    )?;
    steps.commands::<2>("aggregate").map(drop)
}

/// The connection is lost, and the next checks of the server fail. A driver that selects a server
/// waits them out. One that goes straight back to the same server does not.
fn resumes_with_read_preference<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    let mut stream = steps.watch(&[], json!({}))?;
    // This outlasts the monitors' start, so the `getMore` is the first to meet the fail point.
    steps.expect_nothing(&mut stream)?;
    let loss = json!({ "failCommands": ["getMore", "hello", "isMaster"], "closeConnection": true });
    steps.fail_point("failCommand", json!({ "times": 1 + FAILED_CHECKS }), loss)?;
    let aggregates = steps.expect_resume(&mut stream, 1)?;
    let expected = json!({ "mode": READ_PREFERENCE });
    aggregates.iter().try_for_each(|aggregate| {
        same("aggregate.$readPreference", &expected, &aggregate["$readPreference"])
    })?;
    // With other members at hand, selection rightly goes to one of them without waiting.
    let waited_out = if steps.run.server()?.has_other_members() { 0 } else { FAILED_CHECKS };
    steps
        .expect_firings(&[1 + waited_out])
        .map_err(|failure| failure.note("the stream resumed without selecting a server again"))
}

fn empty_first_batch<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    let mut stream = steps.watch(&[], json!({}))?;
    let cursor = steps.last_cursor()?;
    same("cursor.firstBatch", &json!([]), &cursor["firstBatch"])?;
    steps.insert(&[1])?;
    steps.expect_insert(&mut stream, 1)?;
    steps.settle()?;
    steps.commands::<1>("aggregate")?;
    steps.commands::<0>("killCursors")?;
    let get_mores = steps.sent("getMore");
    same(
        "getMore",
        &cursor["id"],
        get_mores.first().map_or(&Value::Null, |first| &first["getMore"]),
    )
}

fn kill_cursors_error_ignored<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    let mut stream = steps.watch(&[], json!({}))?;
    let refusal = json!({ "failCommands": ["killCursors"], "errorCode": HOST_UNREACHABLE });
    steps.fail_point("failCommand", json!("alwaysOn"), refusal)?;
    steps.fail_next_get_more(HOST_UNREACHABLE)?;
    steps.expect_resume(&mut stream, 1)?;
    // The `killCursors` may be sent in the background, and its error must not surface later.
    steps.settle()?;
    steps.expect_resume(&mut stream, 2).map(drop)
}

/// Revised: since 4.0.7 the first reply has a `postBatchResumeToken`, which a resume must use
/// in place of `startAtOperationTime`.
fn resumes_before_any_result<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    let mut stream = steps.watch(&[], json!({}))?;
    let start = steps.last_cursor()?["postBatchResumeToken"].clone();
    steps.fail_next_get_more(HOST_UNREACHABLE)?;
    let [mut first, resumed] = steps.expect_resume(&mut stream, 1)?;
    first["pipeline"][0]["$changeStream"]["resumeAfter"] = start;
    same("aggregate.pipeline", &first["pipeline"], &resumed["pipeline"])
}

/// No longer listed, but the `CursorNotFound` that it causes is still a resumable error.
fn resumes_after_kill_cursors<D: ChangeStreamDriver>(steps: &ProseSteps<'_, D>) -> Checked {
    let mut stream = steps.watch(&[], json!({}))?;
    let cursors = json!([steps.last_cursor()?["id"]]);
    let kill = json!({ "killCursors": COLLECTION, "cursors": cursors });
    let reply = steps.run.server()?.command(&named("killCursors", Value::Null), DATABASE, kill)?;
    same("cursorsKilled", &cursors, &reply["cursorsKilled"])?;
    steps.expect_resume(&mut stream, 1).map(drop)
}
