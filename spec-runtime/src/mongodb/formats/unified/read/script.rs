//! A case, with the part of its file that it shares with the others.

use spec_planner::mongodb::server::Version;

use super::data::CollectionData;
use super::entity::Declaration;
use super::event::ClientEvents;
use super::step::Step;
use super::telemetry::{ClientMessages, ClientSpans};
use crate::mongodb::fixture::{Checked, Field};

const OLDEST_SCHEMA: Version = Version::new(1, 0);
const NEWEST_SCHEMA: Version = Version::new(1, 28);

pub(crate) struct Script {
    pub(crate) initial_data: Vec<CollectionData>,
    pub(crate) entities: Vec<Declaration>,
    pub(crate) steps: Vec<Step>,
    pub(crate) events: Vec<ClientEvents>,
    pub(crate) messages: Vec<ClientMessages>,
    pub(crate) spans: Vec<ClientSpans>,
    pub(crate) outcome: Vec<CollectionData>,
}

impl Script {
    /// The clients of which anything is expected.
    pub(crate) fn watched_clients(&self) -> Vec<&'static str> {
        let asserted =
            self.steps.iter().flat_map(Step::with_nested).filter_map(Step::watched_client);
        (asserted.chain(self.events.iter().map(|list| &list.client)))
            .chain(self.messages.iter().map(|list| &list.client))
            .chain(self.spans.iter().map(|list| &list.client))
            .filter_map(|client| client.value.as_str())
            .collect()
    }

    pub(crate) fn sets_fail_points(&self) -> bool {
        self.steps.iter().flat_map(Step::with_nested).any(Step::sets_fail_point)
    }
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    let (initial_data, entities) = header.object(|file| {
        check_schema(&file.required("schemaVersion")?)?;
        file.required("description")?.text()?;
        file.read("_yamlAnchors", Field::map)?;
        // Requirements are read when the case is planned.
        file.accept(&["runOnRequirements"]);
        let tests = file.required("tests")?;
        // A file with no cases to split off is planned as one case, so that it fails.
        if case.path.steps().is_empty() {
            tests.one_or_more(|_| Ok(()))?;
        }
        Ok((
            file.one_or_more("initialData", CollectionData::initial)?,
            file.one_or_more("createEntities", Declaration::read)?,
        ))
    })?;
    case.object(|case| {
        case.required("description")?.text()?;
        case.accept(&["runOnRequirements"]);
        // A case with a `skipReason` is ignored. If it is run all the same, that was asked for.
        case.read("skipReason", Field::text)?;
        Ok(Script {
            initial_data,
            entities,
            steps: case.required("operations")?.each(Step::read)?,
            events: case.one_or_more("expectEvents", ClientEvents::read)?,
            messages: case.one_or_more("expectLogMessages", ClientMessages::read)?,
            spans: case.one_or_more("expectTracingMessages", ClientSpans::read)?,
            outcome: case.one_or_more("outcome", CollectionData::outcome)?,
        })
    })
}

fn check_schema(field: &Field) -> Checked {
    let version = Version::dotted(field.text()?)
        .map_err(|problem| field.invalid(format!("is not valid: {problem}")))?;
    if (OLDEST_SCHEMA..=NEWEST_SCHEMA).contains(&version) {
        return Ok(());
    }
    Err(field
        .invalid(format!("is {version}, which is unsupported: the runner knows {OLDEST_SCHEMA} to {NEWEST_SCHEMA}"))
        .note("update spec-runtime, or leave the file out with `exclude(\"…\")`"))
}
