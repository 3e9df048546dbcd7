//! Command monitoring, as it was written before the unified format.

use super::Format;
use crate::mongodb::server::{ReadRequirements, Requirements};

pub(super) const FORMAT: Format = Format {
    recognises: |file| {
        file.list("tests")
            .iter()
            .any(|case| case.has_any(&["operation"]) && case.has_any(&["expectations"]))
    },
    server_needs: |file, case| {
        let mut requirements = Requirements::default();
        requirements.require_any(file.get("runOn"))?;
        let keys = [
            "ignore_if_server_version_less_than",
            "ignore_if_server_version_greater_than",
            "ignore_if_topology_type",
        ];
        requirements.require_keys(case, &keys)?;
        Ok(Some(requirements))
    },
    operations: |case| {
        case.get("operation").and_then(|operation| operation.text("name")).into_iter().collect()
    },
    ..Format::PLAIN
};
