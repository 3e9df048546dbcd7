//! Connection monitoring and pooling: today's format, and the draft that preceded it.

use super::{Format, operation_names};
use crate::server::Requirements;

pub(super) const FORMAT: Format = Format {
    name: "cmap",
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

pub(super) const DRAFT_FORMAT: Format = Format {
    name: "cmap_draft",
    recognises: |file| file.has_any(&["style"]) && file.has_any(&["tests"]),
    operations: |case| operation_names(case, "command"),
    ..Format::PLAIN
};
