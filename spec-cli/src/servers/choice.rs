//! Uses the servers that the user names, or else starts some.

use std::env;

use spec_core::variables::{self, DECLARATION_VARIABLE, URI_VARIABLE, URIS_VARIABLE};
use spec_planner::mongodb::server::ServerFacts;
use spec_runtime::__private::probe;

use super::deployment::{self, Deployment};
use crate::args::ServerOptions;
use crate::system::output::Result;

pub(crate) struct Servers {
    /// One for each deployment. There is at least one.
    pub(crate) uris: Vec<String>,
    /// What each of them is.
    pub(crate) facts: ServerFacts,
    pub(crate) throwaways: Vec<Deployment>,
}

impl Servers {
    pub(crate) fn get(options: &ServerOptions) -> Result<Self> {
        let declared = ServerFacts::declared(env::var(DECLARATION_VARIABLE).ok().as_deref())?;
        let (mut uris, mut throwaways) = (variables::uris(), Vec::new());
        if uris.is_empty() {
            throwaways = deployment::start(options)?;
            uris = throwaways.iter().map(Deployment::uri).collect();
        } else {
            check_nothing_is_to_start(options)?;
        }
        let facts = probe(&uris[0], declared.as_ref())?;
        for uri in &uris[1..] {
            let other = probe(uri, declared.as_ref())?;
            if other.to_string() != facts.to_string() {
                return Err(format!(
                    "the servers in {URIS_VARIABLE} must be alike, but one is `{facts}` and another `{other}`"
                ));
            }
        }
        if let Some(wanted) = options.topology.filter(|wanted| *wanted != facts.topology) {
            let (wanted, found) = (wanted.name(), facts.topology.name());
            return Err(format!(
                "--topology is {wanted}, but the server in {URI_VARIABLE} is {found}; remove one or the other"
            ));
        }
        Ok(Self { uris, facts, throwaways })
    }

    /// The variables that say where they are.
    pub(crate) fn addresses(&self) -> Vec<(&'static str, String)> {
        let all = (self.uris.len() > 1).then(|| (URIS_VARIABLE, self.uris.join(" ")));
        [(URI_VARIABLE, self.uris[0].clone())].into_iter().chain(all).collect()
    }

    /// Fails, with the end of its log, if a throwaway has stopped.
    pub(crate) fn check_running(&mut self) -> Result {
        self.throwaways.iter_mut().try_for_each(Deployment::check_running)
    }
}

fn check_nothing_is_to_start(options: &ServerOptions) -> Result {
    if options.mongod.is_some() {
        eprintln!("warning: --mongod is not used, since {URI_VARIABLE} is set");
    }
    if options.members.is_some() || options.auth || options.tls || options.servers.is_some() {
        return Err(format!(
            "--members, --auth, --tls and --servers say what to start, but {URI_VARIABLE} names a server; remove one or the other\n\
             To use several servers of your own, list them in {URIS_VARIABLE}."
        ));
    }
    Ok(())
}
