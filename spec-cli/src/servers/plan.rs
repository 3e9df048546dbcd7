//! What the user asks to have started.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use spec_planner::mongodb::server::{ServerFacts, Topology, Version};

use super::parameter::Parameter;
use super::release::Release;
use crate::system::secrets;

/// How many members a replica set may have, all of which vote.
pub(crate) const MEMBER_COUNTS: RangeInclusive<i64> = 1..=7;
/// How many deployments a cell may have.
pub(crate) const SERVER_COUNTS: RangeInclusive<i64> = 1..=64;
/// The first release whose `mongos` can stand behind a load balancer.
const FIRST_WITH_BALANCERS: Version = Version::new(5, 1);

/// Where `mongod` and `mongos` come from.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Source {
    #[default]
    OnPath,
    /// The path of a `mongod`.
    Program(PathBuf),
    Release(Release),
}

impl Source {
    pub(crate) fn is_too_old_for_balancers(&self) -> bool {
        matches!(self, Self::Release(release) if release.0 < FIRST_WITH_BALANCERS)
    }

    /// How a report names the source, until a server has given its exact version.
    pub(crate) fn name(&self) -> String {
        match self {
            Self::OnPath => "mongod".to_owned(),
            Self::Program(path) => path.to_string_lossy().into_owned(),
            Self::Release(release) => release.to_string(),
        }
    }
}

/// The kind of deployment to start, and how many. `None` is an option that the user did not give.
#[derive(Clone, Default)]
pub(crate) struct Plan {
    pub(crate) source: Source,
    pub(crate) topology: Option<Topology>,
    pub(crate) members: Option<u8>,
    pub(crate) auth: bool,
    pub(crate) tls: bool,
    pub(crate) servers: Option<u8>,
    pub(crate) parameters: Vec<Parameter>,
}

impl Plan {
    /// Whether the plan has an option that only a server which we start ourselves can meet.
    pub(super) fn needs_throwaway(&self) -> bool {
        matches!(self.source, Source::Release(_))
            || self.members.is_some()
            || self.auth
            || self.tls
            || self.servers.is_some()
            || !self.parameters.is_empty()
    }

    /// Whether the user gave any option about servers.
    pub(super) fn is_explicit(&self) -> bool {
        self.needs_throwaway() || self.source != Source::OnPath || self.topology.is_some()
    }

    /// Whether the plan may give a server with these `facts`.
    pub(crate) fn may_give(&self, facts: &ServerFacts) -> bool {
        let is_other_release =
            matches!(self.source, Source::Release(own) if !own.0.describes(facts.version));
        let is_alike = (self.topology(), self.auth) == (facts.topology, facts.auth);
        !self.is_explicit() || (is_alike && !is_other_release)
    }

    /// The topology to start.
    pub(crate) fn topology(&self) -> Topology {
        self.topology.unwrap_or(Topology::ReplicaSet)
    }

    /// The flags that start one such deployment again, each after a space.
    pub(crate) fn flags(&self) -> String {
        let source = match &self.source {
            Source::OnPath => None,
            Source::Program(path) => {
                Some(format!(" --mongod {}", shell_words::quote(&path.to_string_lossy())))
            }
            Source::Release(release) => Some(format!(" --mongodb {release}")),
        };
        let topology = self.topology.filter(|topology| *topology != Topology::ReplicaSet);
        let flags = [
            source,
            topology.map(|topology| format!(" --topology {}", topology.name())),
            self.members.map(|members| format!(" --members {members}")),
            self.auth.then(|| " --auth".to_owned()),
            self.tls.then(|| " --tls".to_owned()),
        ];
        let quoted = |own: &Parameter| {
            format!(" --parameter {}", shell_words::quote(&secrets::masked(&own.to_string())))
        };
        flags.into_iter().flatten().chain(self.parameters.iter().map(quoted)).collect()
    }
}
