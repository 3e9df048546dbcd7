//! What the user asks to have started.

use std::path::PathBuf;

use spec_planner::mongodb::server::Topology;

use super::release::Release;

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
}

impl Plan {
    /// Whether the plan has an option that only a server which we start ourselves can meet.
    pub(super) fn needs_throwaway(&self) -> bool {
        matches!(self.source, Source::Release(_))
            || self.members.is_some()
            || self.auth
            || self.tls
            || self.servers.is_some()
    }

    /// Whether the user gave any option about servers.
    pub(super) fn is_explicit(&self) -> bool {
        self.needs_throwaway() || self.source != Source::OnPath || self.topology.is_some()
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
        flags.into_iter().flatten().collect()
    }
}
