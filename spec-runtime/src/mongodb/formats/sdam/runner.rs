//! Runs a file's phases on one topology.

use serde_json::{Map, Value};

use super::adapter::SdamDriver;
use super::compare;
use super::read::{self, Input, Outcome, Phase};
use crate::mongodb::driver::{Event, TopologyEventType};
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::runner::Run;
use crate::mongodb::matching::extended;
use crate::mongodb::run::{
    EventDeadline, Events, Logged, Scope, Surplus, Visibility, expect_events,
};

pub(crate) fn run<D: SdamDriver>(Run { scope, header, case, .. }: &Run) -> Checked {
    let script = read::script(header, case)?;
    let is_monitored =
        script.phases.iter().any(|phase| matches!(phase.outcome, Outcome::Events(_)));
    let visibility = move |event: &Event| {
        let is_listed = TopologyEventType::LIFECYCLE.iter().any(|kind| kind.name() == event.name);
        if is_monitored && is_listed { Visibility::Checked } else { Visibility::Hidden }
    };
    let topology = scope.during("creating the topology", &script.uri, || {
        let events = Events::new(scope, None, visibility);
        D::create(script.uri.text()?, events).map_err(|error| error.unexpected(&script.uri))
    })?;
    let mut runner =
        Runner::<D> { scope, case, topology, is_monitored, events_seen: 0, topology_id: None };
    for (index, phase) in script.phases.iter().enumerate() {
        let before = runner.describe()?;
        runner.run(phase).map_err(|mut failure| {
            failure.appendix.extend(shown("before", &before));
            failure
                .appendix
                .extend(runner.describe().iter().flat_map(|after| shown("after", after)));
            let title = phase.description.map(|text| format!(": {text}")).unwrap_or_default();
            failure.note(format!("in phase {} of {}{title}", index + 1, script.phases.len()))
        })?;
    }
    Ok(())
}

struct Runner<'a, D: SdamDriver> {
    scope: &'a Scope,
    case: &'a Field,
    topology: D::Topology,
    is_monitored: bool,
    /// The index in the log of the first event that no earlier phase has claimed.
    events_seen: usize,
    topology_id: Option<Value>,
}

impl<D: SdamDriver> Runner<'_, D> {
    fn describe(&self) -> Checked<Value> {
        self.scope.during("describing the topology", self.case, || {
            D::describe(&self.topology).map_err(|error| error.unexpected(self.case))
        })
    }

    fn run(&mut self, phase: &Phase) -> Checked {
        for (field, input) in &phase.inputs {
            let topology = &mut self.topology;
            self.scope.during("updating the topology", field, || {
                let outcome = match input {
                    Input::Hello { address, response } => D::hello(topology, address, response),
                    Input::NetworkError { address } => D::network_error(topology, address),
                    Input::ApplicationError(error) => D::application_error(topology, error),
                };
                outcome.map_err(|error| error.unexpected(field))
            })?;
        }
        let deadline = EventDeadline::from_now();
        if self.is_monitored {
            // An async driver's last events may still be on their way to its handler.
            self.scope.wait_for_idle_tasks(deadline.left());
        }
        match &phase.outcome {
            Outcome::Topology(expected) => {
                self.events_seen = self.scope.log_length();
                compare::description(expected, &self.describe()?)
            }
            Outcome::Events(expected) => {
                let first = self.events_seen;
                let is_new = |logged: &Logged| logged.is_checked() && logged.index >= first;
                expect_events(
                    self.scope,
                    (expected, Surplus::Forbidden),
                    deadline,
                    is_new,
                    |field, event| compare::event(field, event, &mut self.topology_id),
                )?;
                let claimed = self.scope.events(is_new).into_iter().take(expected.items()?.len());
                self.events_seen = claimed.last().map_or(first, |last| last.index + 1);
                Ok(())
            }
        }
    }
}

/// A topology as one line for itself and one for each server, without what is unset.
fn shown(when: &str, topology: &Value) -> Vec<String> {
    let line = |description: &Value| {
        let is_set = |value: &Value| {
            !value.is_null() && value.as_array().is_none_or(|items| !items.is_empty())
        };
        let fields = description.as_object().into_iter().flatten();
        let set = fields.filter(|(key, value)| *key != "servers" && is_set(value));
        extended::relaxed(
            &set.map(|(key, value)| (key.clone(), value.clone())).collect::<Map<_, _>>().into(),
        )
    };
    let servers = topology["servers"].as_array().into_iter().flatten();
    let heading = format!("\nthe topology {when} the phase: {}", line(topology));
    [heading].into_iter().chain(servers.map(|server| format!("  {}", line(server)))).collect()
}
