//! What the change stream and command monitoring formats share: one client under test, and a list
//! of `expectations` on its commands.

use std::sync::Arc;

use serde_json::Value;

use super::client::{ClientDriver, ClientSetup};
use crate::mongodb::driver::{Arguments, CommandStage, Event};
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::runner::Run;
use crate::mongodb::matching::Matcher;
use crate::mongodb::run::{Events, Visibility};
use crate::mongodb::server::Routers;

const EVENT_NAMES: [(&str, CommandStage); 3] = [
    ("command_started_event", CommandStage::Started),
    ("command_succeeded_event", CommandStage::Succeeded),
    ("command_failed_event", CommandStage::Failed),
];

/// The fields of an event, as these formats spell them and as the log does.
const FIELD_NAMES: [(&str, &str); 4] = [
    ("command", "command"),
    ("reply", "reply"),
    ("command_name", "commandName"),
    ("database_name", "databaseName"),
];

/// Creates the client under test, which is closed in teardown. Of its command events, those that
/// `counts` accepts are checked.
pub(super) fn connect<D: ClientDriver>(
    run: &Run,
    uri_options: &[(&str, String)],
    counts: impl Fn(CommandStage, &str) -> bool + Send + Sync + 'static,
) -> Checked<Arc<D::Client>> {
    let Run { scope, case, .. } = run;
    let events = Events::new(scope, None, move |event| match event.as_command() {
        Some((stage, name)) if counts(stage, name) => Visibility::Checked,
        Some(_) => Visibility::Ignored,
        None => Visibility::Hidden,
    });
    let (server, mut options) = (run.server()?, Arguments::default());
    if let Some(api) = server.required_api() {
        options.insert("serverApi", Field::root(api, case.path.key("serverApi")))?;
    }
    let uri = server.client_uri(case, uri_options, Routers::One)?;
    let setup = ClientSetup { uri, options, events, telemetry: Default::default() };
    let client = Arc::new(scope.during("connecting", case, || {
        D::connect(&setup).map_err(|error| error.unexpected(case))
    })?);
    let (closing, field) = (Arc::clone(&client), case.clone());
    scope.defer("closing the client", case, move || {
        D::close(&closing).map_err(|error| error.unexpected(&field))
    });
    setup.options.check_all_read("client").map(|()| client)
}

/// Reads an expectation such as `{ command_started_event: {…} }`.
pub(super) fn expectation(expected: &Field) -> Checked<(CommandStage, Field)> {
    let (name, fields) = expected.only_entry()?;
    let stage = fields.key_choice(name, &EVENT_NAMES)?;
    fields.object(|fields| {
        fields.accept(&FIELD_NAMES.map(|(name, _)| name));
        Ok(())
    })?;
    Ok((stage, fields))
}

pub(super) fn check_event(matcher: &mut Matcher, expected: &Field, event: &Event) -> Checked {
    let (stage, fields) = expectation(expected)?;
    if event.name != stage.event_name() {
        return Err(fields
            .differs(format!("was expected, but the event is {}", event.name), event.to_value()));
    }
    let respelled = FIELD_NAMES
        .iter()
        .filter_map(|(name, logged)| Some((*name, event.fields.get(*logged)?.clone())));
    fields.check(matcher, &respelled.collect::<Value>())
}
