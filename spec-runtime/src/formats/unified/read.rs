//! Reads a unified case, whole, before any of it runs.

use spec_core::read::{self, Syntax};
use spec_core::server::Version;

use super::collections::CollectionData;
use super::create::Declaration;
use super::events::ClientEvents;
use super::expect::Expectation;
use super::test_runner::Special;
use crate::failure::{Cause, Checked};
use crate::fixture::Field;

const OLDEST_SCHEMA: Version = Version::new(1, 0);
const NEWEST_SCHEMA: Version = Version::new(1, 28);

pub(crate) struct Script {
    pub(super) initial_data: Vec<CollectionData>,
    pub(super) entities: Vec<Declaration>,
    pub(super) steps: Vec<Step>,
    pub(super) events: Vec<ClientEvents>,
    pub(super) outcome: Vec<CollectionData>,
}

/// One of a case's `operations`.
pub(super) struct Step {
    pub(super) field: Field,
    pub(super) name: &'static str,
    pub(super) action: Action,
}

pub(super) enum Action {
    /// An operation of the `testRunner`.
    Special(Special),
    Call(Call),
}

/// An operation on an entity.
pub(super) struct Call {
    pub(super) object: Field,
    /// A transaction's callback may run twice, so these are read afresh each time.
    pub(super) arguments: Option<Field>,
    pub(super) callback: Option<Vec<Step>>,
    pub(super) expectation: Expectation,
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    let (initial_data, entities) = header.object(|file| {
        check_schema(&file.required("schemaVersion")?)?;
        file.accept(&["description", "runOnRequirements", "_yamlAnchors"]);
        file.required("tests")?.items()?;
        Ok((
            file.list("initialData", CollectionData::initial)?,
            file.list("createEntities", Declaration::read)?,
        ))
    })?;
    refuse_unchecked_expectations(case)?;
    case.object(|case| {
        // A case with a `skipReason` is ignored. If it is run all the same, that was asked for.
        case.accept(&["description", "runOnRequirements"]);
        case.read("skipReason", Field::text)?;
        Ok(Script {
            initial_data,
            entities,
            steps: case.required("operations")?.each(step)?,
            events: case.list("expectEvents", ClientEvents::read)?,
            outcome: case.list("outcome", CollectionData::outcome)?,
        })
    })
}

/// Such a case is ignored, so this is reached only when ignored tests are asked for.
fn refuse_unchecked_expectations(case: &Field) -> Checked {
    let node =
        read::text(&case.value.to_string(), Syntax::Json).expect("the case came from valid JSON");
    match spec_core::formats::unchecked_expectation(&node) {
        Some(reason) => {
            Err(case.fail(format!("cannot pass: {reason}")).because(Cause::Inconclusive))
        }
        None => Ok(()),
    }
}

fn check_schema(field: &Field) -> Checked {
    let version: Version =
        field.text()?.parse().map_err(|problem| field.fail(format!("is not valid: {problem}")))?;
    if (OLDEST_SCHEMA..=NEWEST_SCHEMA).contains(&version) {
        return Ok(());
    }
    Err(field
        .fail(format!("is {version}, which is unsupported: the runner knows {OLDEST_SCHEMA} to {NEWEST_SCHEMA}"))
        .note("update spec-runtime, or leave the file out with `exclude(\"…\")`"))
}

pub(super) fn step(field: &Field) -> Checked<Step> {
    field.object(|operation| {
        let (name, object) = (operation.required("name")?, operation.required("object")?);
        let arguments = operation.optional("arguments");
        let action = if object.text()? == "testRunner" {
            Action::Special(Special::read(
                &name,
                &arguments.unwrap_or_else(|| field.empty_object("arguments")),
            )?)
        } else {
            let entries = arguments.as_ref().map(Field::entries).transpose()?.unwrap_or_default();
            let callback = entries
                .iter()
                .find(|(key, _)| *key == "callback" && name.value == "withTransaction");
            let callback = callback.map(|(_, steps)| steps.each(step)).transpose()?;
            Action::Call(Call {
                object,
                arguments,
                callback,
                expectation: Expectation::read(operation)?,
            })
        };
        Ok(Step { field: field.clone(), name: name.text()?, action })
    })
}
