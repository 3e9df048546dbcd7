//! Connection monitoring and pooling.

use super::{Format, operation_names};
use crate::mongodb::server::{ReadRequirements, Requirements};

pub(super) const FORMAT: Format = Format {
    recognises: |file| {
        file.has_any(&["style", "poolOptions"]) && file.has_any(&["operations", "events"])
    },
    server_needs: |_, case| {
        if case.text("style") != Some("integration") {
            return Ok(None);
        }
        let mut requirements = Requirements::default();
        requirements.require_any(case.get("runOn"))?;
        Ok(Some(requirements))
    },
    operations: |case| operation_names(case, "name"),
    ..Format::PLAIN
};
