//! What a hand-written test asks of a server.

use spec_core::mongodb::server::{Condition, Requirements, Topology, Version};

/// The options of `#[server_test]` that decide whether it can run.
#[derive(Default)]
pub struct Needs {
    /// The oldest version that will do.
    pub min_version: Option<Version>,
    /// The newest. With two numbers, it includes every release of that series.
    pub max_version: Option<Version>,
    /// The topologies that will do. If there are none, any will.
    pub topologies: Vec<Topology>,
    /// Whether the server must, or must not, have authentication.
    pub auth: Option<bool>,
}

impl Needs {
    /// Whether no version is within both bounds.
    pub fn is_impossible(&self) -> bool {
        self.min_version
            .zip(self.max_version)
            .is_some_and(|(min, max)| min > max && !max.describes(min))
    }
}

impl From<Needs> for Requirements {
    fn from(Needs { min_version, max_version, topologies, auth }: Needs) -> Self {
        let at_most = |max: Version| {
            if max.is_series() { Condition::SeriesAtMost(max) } else { Condition::AtMost(max) }
        };
        let conditions = [
            min_version.map(Condition::AtLeast),
            max_version.map(at_most),
            (!topologies.is_empty()).then_some(Condition::OneOf(topologies)),
            auth.map(Condition::Auth),
        ];
        let mut requirements = Self::default();
        conditions.into_iter().flatten().for_each(|condition| requirements.require(condition));
        requirements
    }
}
