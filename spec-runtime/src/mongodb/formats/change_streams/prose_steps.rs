//! The steps that the prose tests are made of.

use std::sync::Arc;

use serde_json::{Value, json};
use spec_core::ValuePath;

use super::adapter::{ChangeStreamDriver, Target};
use super::stream;
use crate::mongodb::driver::{Arguments, CommandStage, Error};
use crate::mongodb::fixture::{Checked, Failure, Field, Kind};
use crate::mongodb::formats::legacy_client;
use crate::mongodb::formats::runner::Run;
use crate::mongodb::matching::{Matcher, Policy};
use crate::mongodb::run::PendingWork;
use crate::mongodb::server::FailPoint;

pub(super) const DATABASE: &str = "spec-runtime-prose";
pub(super) const COLLECTION: &str = "changes";

/// A client under test, and an empty collection for it to watch.
pub(super) struct ProseSteps<'a, D: ChangeStreamDriver> {
    pub(super) run: &'a Run,
    client: Arc<D::Client>,
    pending: PendingWork,
}

impl<'a, D: ChangeStreamDriver> ProseSteps<'a, D> {
    pub(super) fn new(run: &'a Run, uri_options: &[(&str, String)]) -> Checked<Self> {
        let counts = |_, name: &str| !stream::is_internal(name);
        run.server()?.expect_fail_points();
        let client = legacy_client::connect::<D>(run, uri_options, counts)?;
        stream::prepare(run, &[(DATABASE, Some(COLLECTION))])?;
        Ok(Self {
            run,
            client,
            pending: PendingWork::new(&run.scope, run.server()?.pins_connections()),
        })
    }

    /// Requires that each fail point fired, and the first ones as often as `times` says.
    pub(super) fn expect_firings(&self, times: &[u64]) -> Checked {
        for (index, (name, fired)) in self.run.server()?.firings().into_iter().enumerate() {
            let wanted = times.get(index).copied().unwrap_or(1);
            match fired {
                Some(fired) if fired >= wanted => {}
                Some(fired) => {
                    let problem = format!(
                        "the fail point {name} fired too seldom, so the test proves nothing"
                    );
                    return Err(Failure::new(Kind::Missing, problem)
                        .at(format!("failPoints[{index}].{name}"))
                        .comparing(wanted.into(), Some(fired.into())));
                }
                None => {
                    let problem = format!("the server does not tell whether {name} fired");
                    return Err(Failure::inconclusive(problem));
                }
            }
        }
        Ok(())
    }

    /// Waits for what the stream sends in the background. Its own cursor is no debt.
    pub(super) fn settle(&self) -> Checked {
        self.pending.keep_cursor(0);
        self.pending.settle()
    }

    /// Iterates once, which must bring no change.
    pub(super) fn expect_nothing(&self, stream: &mut D::Stream) -> Checked {
        let step = named("change", Value::Null);
        match self.run.scope.during("iterating", &step, || Ok(D::try_next(stream)))? {
            Ok(None) => Ok(()),
            Ok(Some(change)) => Err(step.unmet(Kind::Extra, "was not expected", change)),
            Err(error) => Err(error.unexpected(&step)),
        }
    }

    /// Iterates until the stream raises an error, which must have `code`.
    pub(super) fn expect_error(&self, stream: &mut D::Stream, code: i32, cause: &str) -> Checked {
        match stream::next::<D>(&self.run.scope, &named("error", Value::Null), stream)? {
            Some(Err(error)) => expect_code(&error, code),
            _ => {
                Err(Failure::new(Kind::NoError, format!("the stream raised no error for {cause}"))
                    .at(format!("error.{code}")))
            }
        }
    }

    pub(super) fn try_watch(
        &self,
        pipeline: &[Value],
        options: Value,
    ) -> Checked<Result<D::Stream, Error>> {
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
            Ok(stream) => options.check_all_read("watch").map(|()| Ok(stream)),
            Err(error) => error.raised_by(&step).map(Err),
        }
    }

    pub(super) fn watch(&self, pipeline: &[Value], options: Value) -> Checked<D::Stream> {
        self.try_watch(pipeline, options)?
            .map_err(|error| error.unexpected(&named("watch", Value::Null)))
    }

    pub(super) fn resume_token(&self, stream: &D::Stream) -> Checked<Value> {
        D::resume_token(stream)
            .map(Option::unwrap_or_default)
            .map_err(|error| error.unexpected(&named("resumeToken", Value::Null)))
    }

    pub(super) fn insert(&self, ids: &[i32]) -> Checked {
        self.insert_into(COLLECTION, ids)
    }

    pub(super) fn insert_into(&self, collection: &str, ids: &[i32]) -> Checked {
        let documents: Vec<_> = ids.iter().map(|id| json!({ "_id": id })).collect();
        self.run.server()?.write(
            &named("insert", Value::Null),
            DATABASE,
            json!({ "insert": collection, "documents": documents }),
        )
    }

    pub(super) fn expect_insert(&self, stream: &mut D::Stream, id: i32) -> Checked<Value> {
        let expected =
            named("change", json!({ "operationType": "insert", "documentKey": { "_id": id } }));
        let change = stream::next_change::<D>(&self.run.scope, &expected, stream)?;
        expected.check(&mut Matcher::new(Policy::Subset), &change).map(|()| change)
    }

    /// Inserts `id`, which must arrive after exactly one resume. Gives both `aggregate` commands.
    pub(super) fn expect_resume(&self, stream: &mut D::Stream, id: i32) -> Checked<[Value; 2]> {
        self.insert(&[id])?;
        self.expect_insert(stream, id)?;
        self.commands("aggregate")
    }

    pub(super) fn fail_point(&self, name: &str, mode: Value, data: Value) -> Checked {
        let command = json!({ "configureFailPoint": name, "mode": mode, "data": data });
        self.run.server()?.set_fail_point(&FailPoint::read(&named("failPoint", command))?)
    }

    /// With this fail point, the server itself labels the error resumable.
    pub(super) fn fail_next_get_more(&self, code: i32) -> Checked {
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

    pub(super) fn sent(&self, name: &str) -> Vec<Value> {
        self.observed(CommandStage::Started, |sent| sent == name, "command")
    }

    /// The `name` commands sent so far, of which there must be `N`.
    pub(super) fn commands<const N: usize>(&self, name: &str) -> Checked<[Value; N]> {
        self.sent(name).try_into().map_err(|sent: Vec<_>| {
            Failure::new(
                Kind::Differs,
                format!("the driver sent the wrong number of `{name}` commands"),
            )
            .at(format!("commands.{name}.{N}"))
            .comparing(N.into(), Some(sent.len().into()))
        })
    }

    /// The `cursor` of the latest reply that has one.
    pub(super) fn last_cursor(&self) -> Checked<Value> {
        let replies = self.observed(
            CommandStage::Succeeded,
            |name| matches!(name, "aggregate" | "getMore"),
            "reply",
        );
        replies.last().map(|reply| reply["cursor"].clone()).ok_or_else(|| {
            Failure::new(Kind::Missing, "the driver published no reply to `aggregate`").at("reply")
        })
    }
}

/// A value of the test's own, under the name that a failure gives it.
pub(super) fn named(name: &str, value: Value) -> Field {
    Field::root(value, name.split('.').fold(ValuePath::default(), |path, key| path.key(key)))
}

pub(super) fn same(name: &str, expected: &Value, actual: &Value) -> Checked {
    named(name, expected.clone()).check(&mut Matcher::new(Policy::Exact), actual)
}

pub(super) fn expect_code(error: &Error, code: i32) -> Checked {
    named("error", json!({ "code": code }))
        .check(&mut Matcher::new(Policy::Subset), &error.to_value())
}
