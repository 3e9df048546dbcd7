//! The cell that the variables describe, for tests that were built for any server.

use std::collections::BTreeMap;
use std::env;
use std::sync::{LazyLock, Mutex};

use spec_core::cell::Cell;
use spec_core::mongodb::server::{Requirements, ServerFacts};
use spec_core::protocol::outcomes;
use spec_core::variables::{DECLARATION_VARIABLE, LABEL_VARIABLE, Location};

use crate::harness::Premise;
use crate::threads::lock;

/// The cell in which this process runs.
pub fn this_cell() -> &'static dyn Cell {
    static CELL: LazyLock<Described> = LazyLock::new(|| {
        let declared = ServerFacts::declared(env::var(DECLARATION_VARIABLE).ok().as_deref());
        Described {
            is_undeclared: match &declared {
                Ok(server) => server.is_none() && !Location::all().is_empty(),
                Err(_) => true,
            },
            server: declared.unwrap_or_default(),
            label: env::var(LABEL_VARIABLE).unwrap_or_default(),
            obstacles: Mutex::default(),
        }
    });
    &*CELL
}

/// Whether the server that a suite was built for is the one on which `cargo spec` runs it. Anyone
/// else who runs a test binary need not declare the server again.
pub fn describes_this_server(premise: &Premise) -> bool {
    if !outcomes::are_wanted() || premise.is_unchanged() {
        return true;
    }
    let now = env::var(DECLARATION_VARIABLE).ok();
    let [built, now] =
        [premise.built_with, now.as_deref()].map(|own| ServerFacts::declared(own).ok().flatten());
    built.zip(now).is_some_and(|(built, now)| built.describes(&now))
}

struct Described {
    server: Option<ServerFacts>,
    is_undeclared: bool,
    label: String,
    /// The answer for each of the few different requirements that cases have.
    obstacles: Mutex<BTreeMap<String, Option<&'static str>>>,
}

impl Cell for Described {
    fn label(&self) -> &str {
        &self.label
    }

    fn is_undeclared(&self) -> bool {
        self.is_undeclared
    }

    fn obstacle(&self, requirements: &str) -> Option<&'static str> {
        // A case asks its server anyway, and fails if that will not do.
        if self.is_undeclared && cfg!(feature = "server") {
            return None;
        }
        *lock(&self.obstacles).entry(requirements.to_owned()).or_insert_with(|| {
            let requirements = Requirements::unpack(requirements).ok()?;
            let reason = requirements.obstacle(self.server.as_ref(), cfg!(feature = "server"))?;
            Some(spec_core::one_line(&reason).leak())
        })
    }

    fn meets(&self, requirements: &str) -> bool {
        let both = Requirements::unpack(requirements).ok().zip(self.server.as_ref());
        both.is_some_and(|(requirements, server)| requirements.unmet_by(server).is_none())
    }

    fn server_has_name(&self, name: &str) -> Option<bool> {
        Some(self.server.as_ref()?.has_name(name))
    }
}
