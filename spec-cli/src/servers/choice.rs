//! Uses the servers that the user names, or else starts some.

use std::env;

use spec_core::variables::{DECLARATION_VARIABLE, Location, URI_VARIABLE};
use spec_planner::mongodb::server::{ServerFacts, Topology};
use spec_runtime::__private::probe;

use super::deployment::{self, Deployment};
use super::error::{Result, ServerError};
use super::plan::{Plan, Source};

pub(crate) struct Servers {
    /// The address of each deployment. There is at least one.
    pub(crate) locations: Vec<Location>,
    /// The version, topology and other facts, which all the deployments share.
    pub(crate) facts: ServerFacts,
    throwaways: Vec<Deployment>,
}

impl Servers {
    /// Gives `None` if the user said nothing of servers and has no `mongod`, since the tests may need none.
    pub(super) fn if_available(plan: &Plan) -> Result<Option<Self>> {
        match Self::get(plan) {
            Err(ServerError::NoMongod) if !plan.is_explicit() => Ok(None),
            servers => servers.map(Some),
        }
    }

    /// Starts throwaways without a word, unless something would have to be installed or explained.
    pub(super) fn early(plan: &Plan) -> Option<Self> {
        let must_install = matches!(plan.source, Source::Release(own) if !own.is_installed());
        let is_quiet = Location::all().is_empty() && !must_install;
        is_quiet.then(|| Self::obtain(plan, false).ok()).flatten()
    }

    pub(crate) fn get(plan: &Plan) -> Result<Self> {
        Self::obtain(plan, true)
    }

    fn obtain(plan: &Plan, shows_progress: bool) -> Result<Self> {
        let declared = env::var(DECLARATION_VARIABLE).ok();
        let declared = ServerFacts::declared(declared.as_deref())?;
        let (mut locations, mut throwaways) = (Location::all(), Vec::new());
        if locations.is_empty() {
            throwaways = deployment::start(plan, shows_progress)?;
            locations = throwaways.iter().map(Deployment::location).collect();
        } else if plan.needs_throwaway() {
            return Err(ServerError::NothingToStart);
        } else if plan.source != Source::OnPath {
            eprintln!("warning: --mongod is not used, since {URI_VARIABLE} is set");
        }
        if plan.topology == Some(Topology::Sharded) {
            // The routers are asked for, though the variables may name balancers in front of them.
            locations.iter_mut().for_each(|location| location.balancers = Default::default());
        }
        let names = Vec::from_iter(plan.parameters.iter().map(|own| &*own.name));
        let probe =
            |location| probe(location, declared.as_ref(), &names).map_err(ServerError::Runtime);
        let facts = probe(&locations[0])?;
        for location in &locations[1..] {
            let (first, other) = (facts.to_string(), probe(location)?.to_string());
            if first != other {
                return Err(ServerError::Unlike { first, other });
            }
        }
        if let Some(wanted) = plan.topology.filter(|wanted| *wanted != facts.topology) {
            return Err(ServerError::OtherTopology {
                wanted: wanted.name(),
                found: facts.topology.name(),
            });
        }
        Ok(Self { locations, facts, throwaways })
    }

    /// Whether they were started for this run.
    pub(crate) fn are_throwaways(&self) -> bool {
        !self.throwaways.is_empty()
    }

    /// Fails, with the end of its log, if a throwaway has stopped.
    pub(crate) fn check_running(&mut self) -> Result {
        self.throwaways.iter_mut().try_for_each(Deployment::check_running)
    }
}
