//! The server for a run: the user's own, or a throwaway.

use std::env;
use std::path::Path;

use spec_core::server::{DECLARATION_VARIABLE, ServerFacts, Topology, URI_VARIABLE};
use spec_runtime::__private::probe;

use crate::args::ServerOptions;
use crate::mongod::Mongod;
use crate::output::Result;
use crate::signals;

pub(crate) struct Server {
    pub(crate) uri: String,
    pub(crate) facts: ServerFacts,
    pub(crate) throwaway: Option<Mongod>,
}

impl Server {
    pub(crate) fn get(options: &ServerOptions) -> Result<Self> {
        let variable = |name| env::var(name).ok().filter(|value| !value.is_empty());
        let declared = ServerFacts::declared(variable(DECLARATION_VARIABLE).as_deref())?;
        let (uri, throwaway) = match variable(URI_VARIABLE) {
            Some(uri) => (uri, None),
            None => {
                signals::catch()?;
                let program = options.mongod.as_deref().unwrap_or(Path::new("mongod"));
                let mongod =
                    Mongod::start(program, options.topology.unwrap_or(Topology::ReplicaSet))?;
                (mongod.uri(), Some(mongod))
            }
        };
        let facts = probe(&uri, declared.as_ref())?;
        if let Some(wanted) = options.topology.filter(|wanted| *wanted != facts.topology) {
            let (wanted, found) = (wanted.name(), facts.topology.name());
            return Err(format!(
                "--topology is {wanted}, but the server in {URI_VARIABLE} is {found}; remove one or the other"
            ));
        }
        if options.mongod.is_some() && throwaway.is_none() {
            eprintln!("warning: --mongod is not used, since {URI_VARIABLE} is set");
        }
        Ok(Self { uri, facts, throwaway })
    }
}
