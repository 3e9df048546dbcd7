//! The nine prose tests. Where today's specification has revised one, its comment says how.

use std::sync::Arc;

use serde_json::{Value, json};
use spec_core::{Prose, ValuePath};

use super::{ChangeStreamDriver, Target, stream};
use crate::driver::CommandStage;
use crate::failure::{Checked, Failure};
use crate::fixture::Field;
use crate::formats::legacy_client;
use crate::harness::Run;
use crate::matching::{Matcher, Policy};
use crate::{Arguments, Error};

const DATABASE: &str = "spec-runtime-prose";
const COLLECTION: &str = "changes";
/// Not the default, yet it keeps the stream on the primary, where the fail points are.
const READ_PREFERENCE: &str = "primaryPreferred";
const HOST_UNREACHABLE: i32 = 6;
const NOT_WRITABLE_PRIMARY: i32 = 10107;
const CHANGE_STREAM_FATAL_ERROR: i32 = 280;

pub(super) fn run<D: ChangeStreamDriver>(run: &Run, test: Prose) -> Checked {
    // A retried read would look like a resume.
    let mut uri_options = vec![("retryReads", "false".to_owned())];
    if test == Prose::ResumesWithReadPreference {
        uri_options.push(("readPreference", READ_PREFERENCE.to_owned()));
    }
    let client = legacy_client::connect::<D>(run, &uri_options, |_, _| true)?;
    stream::prepare(run, &[(DATABASE, Some(COLLECTION))])?;
    let lab = Lab::<D> { run, client };
    match test {
        Prose::TracksResumeToken => lab.tracks_resume_token(),
        Prose::MissingResumeToken => lab.missing_resume_token(),
        Prose::ResumesOnce => lab.resumes_once(),
        Prose::NoResumeAfterAggregateError => lab.no_resume_after_aggregate_error(),
        Prose::ResumesWithReadPreference => lab.resumes_with_read_preference(),
        Prose::EmptyFirstBatch => lab.empty_first_batch(),
        Prose::KillCursorsErrorIgnored => lab.kill_cursors_error_ignored(),
        Prose::ResumesBeforeAnyResult => lab.resumes_before_any_result(),
        Prose::ResumesAfterKillCursors => lab.resumes_after_kill_cursors(),
    }
}

struct Lab<'a, D: ChangeStreamDriver> {
    run: &'a Run,
    client: Arc<D::Client>,
}

impl<D: ChangeStreamDriver> Lab<'_, D> {
    /// Revised: at the end of a batch, the token is the reply's `postBatchResumeToken`.
    fn tracks_resume_token(&self) -> Checked {
        let mut stream = self.watch(&[], json!({}))?;
        self.insert(&[1, 2, 3])?;
        for id in 1..=3 {
            let change = self.expect_insert(&mut stream, id)?;
            let cursor = self.last_cursor()?;
            let batch = cursor["nextBatch"].as_array().or(cursor["firstBatch"].as_array());
            let ends_batch = batch
                .and_then(|batch| batch.last())
                .is_some_and(|last| last["documentKey"] == change["documentKey"]);
            let expected =
                if ends_batch { &cursor["postBatchResumeToken"] } else { &change["_id"] };
            same("resumeToken", expected, &self.resume_token(&stream)?)?;
        }
        Ok(())
    }

    /// Revised: it is the server that raises the error.
    fn missing_resume_token(&self) -> Checked {
        let mut stream = self.watch(&[json!({ "$project": { "_id": 0 } })], json!({}))?;
        self.insert(&[1])?;
        match stream::next::<D>(&self.run.scope, &named("error", Value::Null), &mut stream)? {
            Some(Err(error)) => expect_code(&error, CHANGE_STREAM_FATAL_ERROR),
            _ => Err(Failure::new("the stream raised no error for a change with no resume token")),
        }
    }

    fn resumes_once(&self) -> Checked {
        let pipeline = [json!({ "$match": { "operationType": "insert" } })];
        let mut stream =
            self.watch(&pipeline, json!({ "batchSize": 7, "fullDocument": "updateLookup" }))?;
        self.insert(&[1])?;
        self.expect_insert(&mut stream, 1)?;
        let token = self.resume_token(&stream)?;
        self.fail_next_get_more(NOT_WRITABLE_PRIMARY)?;
        let [mut first, resumed] = self.expect_resume(&mut stream, 2)?;
        first["pipeline"][0]["$changeStream"]["resumeAfter"] = token;
        same("aggregate.pipeline", &first["pipeline"], &resumed["pipeline"])?;
        same("aggregate.cursor", &first["cursor"], &resumed["cursor"])
    }

    /// Revised: some server errors are resumable, but never one from `aggregate`.
    fn no_resume_after_aggregate_error(&self) -> Checked {
        let data = json!({ "failCommands": ["aggregate"], "errorCode": HOST_UNREACHABLE, "errorLabels": ["ResumableChangeStreamError"] });
        self.fail_point("failCommand", json!({ "times": 1 }), data)?;
        match self.try_watch(&[], json!({}))? {
            Ok(_) => Err(Failure::new("the stream opened although its `aggregate` failed")),
            Err(error) => expect_code(&error, HOST_UNREACHABLE)
                .and_then(|()| self.commands::<1>("aggregate").map(drop)),
        }
    }

    fn resumes_with_read_preference(&self) -> Checked {
        let mut stream = self.watch(&[], json!({}))?;
        let expected = json!({ "mode": READ_PREFERENCE });
        self.fail_next_get_more(HOST_UNREACHABLE)?;
        let aggregates = self.expect_resume(&mut stream, 1)?;
        aggregates.iter().try_for_each(|aggregate| {
            same("aggregate.$readPreference", &expected, &aggregate["$readPreference"])
        })
    }

    fn empty_first_batch(&self) -> Checked {
        let mut stream = self.watch(&[], json!({}))?;
        let cursor = self.last_cursor()?;
        same("cursor.firstBatch", &json!([]), &cursor["firstBatch"])?;
        self.insert(&[1])?;
        self.expect_insert(&mut stream, 1)?;
        self.commands::<1>("aggregate")?;
        self.commands::<0>("killCursors")?;
        same(
            "getMore",
            &cursor["id"],
            self.sent("getMore").first().map_or(&Value::Null, |command| &command["getMore"]),
        )
    }

    fn kill_cursors_error_ignored(&self) -> Checked {
        let mut stream = self.watch(&[], json!({}))?;
        self.fail_point(
            "failCommand",
            json!("alwaysOn"),
            json!({ "failCommands": ["killCursors"], "errorCode": HOST_UNREACHABLE }),
        )?;
        self.fail_next_get_more(HOST_UNREACHABLE)?;
        self.expect_resume(&mut stream, 1).map(drop)
    }

    /// Revised: since 4.0.7 the first reply has a `postBatchResumeToken`, which a resume must use
    /// in place of `startAtOperationTime`.
    fn resumes_before_any_result(&self) -> Checked {
        let mut stream = self.watch(&[], json!({}))?;
        let start = self.last_cursor()?["postBatchResumeToken"].clone();
        self.fail_next_get_more(HOST_UNREACHABLE)?;
        let [mut first, resumed] = self.expect_resume(&mut stream, 1)?;
        first["pipeline"][0]["$changeStream"]["resumeAfter"] = start;
        same("aggregate.pipeline", &first["pipeline"], &resumed["pipeline"])
    }

    /// No longer listed, but the `CursorNotFound` that it causes is still a resumable error.
    fn resumes_after_kill_cursors(&self) -> Checked {
        let mut stream = self.watch(&[], json!({}))?;
        let cursors = json!([self.last_cursor()?["id"]]);
        let kill = json!({ "killCursors": COLLECTION, "cursors": cursors });
        let reply =
            self.run.server()?.command(&named("killCursors", Value::Null), DATABASE, kill)?;
        same("cursorsKilled", &cursors, &reply["cursorsKilled"])?;
        self.expect_resume(&mut stream, 1).map(drop)
    }
}

/// The steps that the tests are made of.
impl<D: ChangeStreamDriver> Lab<'_, D> {
    fn try_watch(&self, pipeline: &[Value], options: Value) -> Checked<Result<D::Stream, Error>> {
        let step = named("watch", options);
        let (target, options) = (
            Target::Collection { database: DATABASE, collection: COLLECTION },
            Arguments::of(Some(&step))?,
        );
        match self
            .run
            .scope
            .during("watch", &step, || Ok(D::watch(&self.client, target, pipeline, &options)))?
        {
            Ok(stream) => options.check_all_read().map(|()| Ok(stream)),
            Err(error) => error.raised_by(&step).map(Err),
        }
    }

    fn watch(&self, pipeline: &[Value], options: Value) -> Checked<D::Stream> {
        self.try_watch(pipeline, options)?
            .map_err(|error| error.unexpected(&named("watch", Value::Null)))
    }

    fn resume_token(&self, stream: &D::Stream) -> Checked<Value> {
        D::resume_token(stream)
            .map(Option::unwrap_or_default)
            .map_err(|error| error.unexpected(&named("resumeToken", Value::Null)))
    }

    fn insert(&self, ids: &[i32]) -> Checked {
        let documents: Vec<_> = ids.iter().map(|id| json!({ "_id": id })).collect();
        self.run.server()?.write(
            &named("insert", Value::Null),
            DATABASE,
            json!({ "insert": COLLECTION, "documents": documents }),
        )
    }

    fn expect_insert(&self, stream: &mut D::Stream, id: i32) -> Checked<Value> {
        let expected =
            named("change", json!({ "operationType": "insert", "documentKey": { "_id": id } }));
        let change = stream::next_change::<D>(&self.run.scope, &expected, stream)?;
        expected.check(&mut Matcher::new(Policy::Subset), &change).map(|()| change)
    }

    /// Inserts `id`, which must arrive after exactly one resume. Gives both `aggregate` commands.
    fn expect_resume(&self, stream: &mut D::Stream, id: i32) -> Checked<[Value; 2]> {
        self.insert(&[id])?;
        self.expect_insert(stream, id)?;
        self.commands("aggregate")
    }

    fn fail_point(&self, name: &str, mode: Value, data: Value) -> Checked {
        self.run.server()?.enable_fail_point(&named(
            "failPoint",
            json!({ "configureFailPoint": name, "mode": mode, "data": data }),
        ))
    }

    /// With this fail point, the server itself labels the error resumable.
    fn fail_next_get_more(&self, code: i32) -> Checked {
        self.fail_point(
            "failGetMoreAfterCursorCheckout",
            json!({ "times": 1 }),
            json!({ "errorCode": code, "closeConnection": false }),
        )
    }

    /// The `field` of each event at `stage` of the commands that `is_wanted` names.
    fn observed(
        &self,
        stage: CommandStage,
        is_wanted: impl Fn(&str) -> bool,
        field: &str,
    ) -> Vec<Value> {
        let events = self.run.scope.events(|logged| {
            logged.event.as_command().is_some_and(|(at, name)| at == stage && is_wanted(name))
        });
        events.iter().filter_map(|logged| logged.event.fields.get(field).cloned()).collect()
    }

    fn sent(&self, name: &str) -> Vec<Value> {
        self.observed(CommandStage::Started, |sent| sent == name, "command")
    }

    /// The `name` commands sent so far, of which there must be `N`.
    fn commands<const N: usize>(&self, name: &str) -> Checked<[Value; N]> {
        self.sent(name).try_into().map_err(|sent: Vec<_>| {
            Failure::new(format!("the driver sent the wrong number of `{name}` commands"))
                .comparing(N.into(), Some(sent.len().into()))
        })
    }

    /// The `cursor` of the latest reply that has one.
    fn last_cursor(&self) -> Checked<Value> {
        let replies = self.observed(
            CommandStage::Succeeded,
            |name| matches!(name, "aggregate" | "getMore"),
            "reply",
        );
        replies
            .last()
            .map(|reply| reply["cursor"].clone())
            .ok_or_else(|| Failure::new("the driver published no reply to `aggregate`"))
    }
}

/// A value of the test's own, under the name that a failure gives it.
fn named(name: &str, value: Value) -> Field {
    Field::root(value, name.split('.').fold(ValuePath::default(), |path, key| path.key(key)))
}

fn same(name: &str, expected: &Value, actual: &Value) -> Checked {
    named(name, expected.clone()).check(&mut Matcher::new(Policy::Exact), actual)
}

fn expect_code(error: &Error, code: i32) -> Checked {
    named("error", json!({ "code": code }))
        .check(&mut Matcher::new(Policy::Subset), &error.to_value())
}
