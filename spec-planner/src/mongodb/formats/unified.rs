//! The Unified Test Format.

use spec_core::mongodb::Observes;

use super::Format;
use crate::Node;
use crate::mongodb::server::{ReadRequirements, Requirements};

pub(super) const FORMAT: Format = Format {
    recognises: |file| file.has_any(&["schemaVersion"]),
    needs_cases: true,
    server_needs: |file, case| {
        let mut requirements = Requirements::default();
        requirements.require_any_by_schema(file.get("runOnRequirements"))?;
        requirements.require_any_by_schema(case.get("runOnRequirements"))?;
        Ok(Some(requirements))
    },
    skip_reason: |case| case.text("skipReason").map(|reason| format!("skipReason: {reason}")),
    observations_needed,
    operations: |case| {
        operations(case).iter().filter_map(|operation| operation.text("name")).collect()
    },
    ..Format::PLAIN
};

/// Whether `file` lacks only its `schemaVersion` to be taken for a unified one.
pub fn lacks_schema_version(file: &Node) -> bool {
    let keys = [
        "description",
        "runOnRequirements",
        "createEntities",
        "initialData",
        "tests",
        "_yamlAnchors",
    ];
    let has_only_those =
        file.entries().is_some_and(|all| all.iter().all(|(key, _)| keys.contains(&key.as_str())));
    has_only_those
        && file.has_any(&["description"])
        && file.list("tests").iter().any(|case| case.has_any(&["operations"]))
}

/// A case's operations, with those inside callbacks, loops and threads.
fn operations(case: &Node) -> Vec<&Node> {
    let mut found: Vec<&Node> = case.list("operations").iter().collect();
    let mut next = 0;
    while let Some(operation) = found.get(next) {
        if let Some(arguments) = operation.get("arguments") {
            found.extend(
                arguments
                    .list("callback")
                    .iter()
                    .chain(arguments.list("operations"))
                    .chain(arguments.get("operation")),
            );
        }
        next += 1;
    }
    found
}

fn observations_needed(case: &Node) -> Observes {
    let is_sdam_event =
        |(name, _): &(String, Node)| name.starts_with("server") || name.starts_with("topology");
    let observes_sdam = |operation: &&Node| {
        let event =
            operation.get("arguments").and_then(|arguments| arguments.get("event")?.entries());
        event.is_some_and(|event| event.iter().any(is_sdam_event))
            || matches!(
                operation.text("name"),
                Some("recordTopologyDescription" | "assertTopologyType" | "waitForPrimaryChange")
            )
    };
    Observes {
        logs: case.has_any(&["expectLogMessages"]),
        sdam: case
            .list("expectEvents")
            .iter()
            .any(|events| events.text("eventType") == Some("sdam"))
            || operations(case).iter().any(observes_sdam),
        spans: case.has_any(&["expectTracingMessages"]),
    }
}
