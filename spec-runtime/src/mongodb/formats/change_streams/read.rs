//! Reads a change stream case, whole, before any of it runs.

use serde_json::Value;

use super::adapter::Target;
use super::writes::Write;
use crate::mongodb::driver::{Arguments, CommandStage};
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::legacy_client;
use crate::mongodb::server::FailPoint;

/// A database's name, and that of a collection to create in it.
pub(super) type Namespace = (&'static str, Option<&'static str>);

pub(crate) struct Script {
    pub(super) namespaces: Vec<Namespace>,
    pub(super) target: Target<'static>,
    pub(super) pipeline: Vec<Value>,
    pub(super) options: Arguments,
    pub(super) fail_point: Option<FailPoint>,
    pub(super) writes: Vec<Write>,
    pub(super) expectations: Option<Field>,
    /// Whether the expectations name `killCursors`, which is otherwise passed over.
    pub(super) expects_kill_cursors: bool,
    pub(super) result: Expected,
}

pub(super) enum Expected {
    Changes(Field),
    Error(Field),
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    let (database, collection, second) = header.object(|file| {
        file.accept(&["tests", "runOn", "description"]);
        let (database, collection) =
            (file.required("database_name")?.text()?, file.required("collection_name")?.text()?);
        let second = match (
            file.read("database2_name", Field::text)?,
            file.read("collection2_name", Field::text)?,
        ) {
            (None, None) => None,
            (database2, collection2) => Some((database2.unwrap_or(database), collection2)),
        };
        Ok((database, collection, second))
    })?;
    case.object(|case| {
        case.accept(&["description", "minServerVersion", "maxServerVersion", "topology"]);
        let present = |key| case.optional(key).filter(|field| !field.is_null());
        let targets = [
            ("collection", Target::Collection { database, collection }),
            ("database", Target::Database(database)),
            ("client", Target::Client),
        ];
        let commands =
            case.list("expectations", |expected| match legacy_client::expectation(expected)? {
                (CommandStage::Started, fields) => Ok(fields.value),
                (_, fields) => Err(fields.invalid(
                    "cannot be checked: this format observes only `command_started_event`",
                )),
            })?;
        Ok(Script {
            namespaces: [(database, Some(collection))].into_iter().chain(second).collect(),
            target: case.required("target")?.choice(&targets)?,
            pipeline: case
                .list("changeStreamPipeline", |stage| stage.map().map(|_| stage.value.clone()))?,
            options: Arguments::of(present("changeStreamOptions").as_ref())?,
            fail_point: present("failPoint").as_ref().map(FailPoint::read).transpose()?,
            writes: case.list("operations", Write::read)?,
            expectations: present("expectations"),
            expects_kill_cursors: commands.iter().any(|event| {
                event["command_name"] == "killCursors" || !event["command"]["killCursors"].is_null()
            }),
            result: result(&case.required("result")?)?,
        })
    })
}

fn result(field: &Field) -> Checked<Expected> {
    field.object(|result| match (result.optional("success"), result.optional("error")) {
        (Some(changes), None) => changes.items().map(|_| Expected::Changes(changes)),
        (None, Some(error)) => error.map().map(|_| Expected::Error(error)),
        _ => Err(field.invalid("needs exactly one of `success` and `error`")),
    })
}
