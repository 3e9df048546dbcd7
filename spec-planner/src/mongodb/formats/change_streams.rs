//! Change streams, as they were written before the unified format, and their prose tests.

use super::{Format, operation_names};
use crate::mongodb::server::{Condition, ReadRequirements, Requirements, Topology, Version};

pub(super) const FORMAT: Format = Format {
    recognises: |file| {
        file.has_any(&["database_name"])
            && file
                .list("tests")
                .iter()
                .any(|case| case.has_any(&["target", "changeStreamPipeline"]))
    },
    server_needs: |file, case| {
        let mut requirements = Requirements::default();
        requirements.require_any(file.get("runOn"))?;
        requirements.require_keys(case, &["minServerVersion", "maxServerVersion", "topology"])?;
        Ok(Some(requirements))
    },
    operations: |case| {
        [operation_names(case, "name"), operation_names(case, "commandName")].concat()
    },
    ..Format::PLAIN
};

/// The format whose driver trait runs the prose tests.
pub(crate) const PROSE_FORMAT: &str = "change_streams";

/// What the prose tests ask of a server. From 4.4, servers label resumable errors themselves.
pub(crate) fn prose_requirements() -> Requirements {
    let mut requirements = Requirements::default();
    requirements.require(Condition::AtLeast(Version::new(4, 4)));
    requirements.require(Condition::OneOf(vec![Topology::ReplicaSet]));
    requirements
}
