//! Decides which of a client's events its fixture sees.

use std::collections::VecDeque;
use std::sync::Mutex;

use serde_json::Value;

use super::read::Observation;
use crate::mongodb::driver::{CommandStage, Event};
use crate::mongodb::run::Visibility;
use crate::threads::lock;

#[rustfmt::skip]
const SENSITIVE_COMMANDS: [&str; 9] = [
    "authenticate", "saslstart", "saslcontinue", "getnonce", "createuser", "updateuser",
    "copydbgetnonce", "copydbsaslstart", "copydb",
];

pub(super) struct Observer {
    observation: Observation,
    /// Whether each `hello` that has not ended is sensitive. Its failure would not show that.
    hellos: Mutex<VecDeque<bool>>,
}

/// Whether a client hides every event of the command `name`, whatever the command holds.
pub(super) fn hides_command(observation: &Observation, name: &str) -> bool {
    let is_sensitive = SENSITIVE_COMMANDS.contains(&name.to_lowercase().as_str());
    (is_sensitive && !observation.sees_sensitive_commands)
        || name == "configureFailPoint"
        || observation.ignored_commands.contains(&name)
}

impl Observer {
    pub(super) fn new(observation: Observation) -> Self {
        Self { observation, hellos: Mutex::default() }
    }

    pub(super) fn visibility(&self, event: &Event) -> Visibility {
        let Observation { kinds, sees_sensitive_commands, log_levels, telemetry, .. } =
            &self.observation;
        let is_observed = match event.as_log_message() {
            Some(_) if event.fields["data"]["commandName"] == "configureFailPoint" => {
                return Visibility::Ignored;
            }
            Some((component, level)) => {
                log_levels.iter().any(|(observed, least)| *observed == component && level <= *least)
            }
            None if event.name == Event::SPAN => telemetry.spans,
            None => kinds.iter().any(|kind| kind.event_name() == event.name),
        };
        let Some((stage, name)) = event.as_command() else {
            return if is_observed { Visibility::Checked } else { Visibility::Hidden };
        };
        let is_passed_over = (self.is_sensitive_hello(stage, name, event)
            && !sees_sensitive_commands)
            || hides_command(&self.observation, name);
        if is_observed && !is_passed_over { Visibility::Checked } else { Visibility::Ignored }
    }

    /// A `hello` is sensitive only if it authenticates, which shows in the driver's having emptied it.
    fn is_sensitive_hello(&self, stage: CommandStage, name: &str, event: &Event) -> bool {
        let name = name.to_lowercase();
        if !matches!(name.as_str(), "hello" | "ismaster") {
            return false;
        }
        let document = event.fields.get("command").or(event.fields.get("reply"));
        let is_redacted = document.and_then(Value::as_object).is_some_and(|document| {
            document.is_empty() || document.contains_key("speculativeAuthenticate")
        });
        let mut hellos = lock(&self.hellos);
        if stage == CommandStage::Started {
            hellos.push_back(is_redacted);
            return is_redacted;
        }
        hellos.pop_front().unwrap_or(is_redacted)
    }
}
