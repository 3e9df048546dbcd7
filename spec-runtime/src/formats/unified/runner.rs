//! Runs a unified case, from its initial data to its outcome.

use std::sync::Arc;

use super::entities::EntityMap;
use super::{UnifiedDriver, read};
use crate::failure::Checked;
use crate::harness::Run;
use crate::matching::operators::Entities;
use crate::run::{Scope, Workers};
use crate::server::Server;

pub(super) struct Runner<D: UnifiedDriver> {
    pub(super) scope: Scope,
    pub(super) server: Server,
    pub(super) workers: Workers,
    pub(super) entities: Arc<EntityMap<D>>,
}

impl<D: UnifiedDriver> Runner<D> {
    /// The entity map, as `$$` operators see it.
    pub(super) fn lookup(&self) -> Arc<dyn Entities> {
        self.entities.clone()
    }
}

pub(crate) fn run<D: UnifiedDriver>(run: &Run) -> Checked {
    let Run { scope, header, case, .. } = run;
    let script = read::script(header, case)?;
    let server = run.server()?;
    let runner = Arc::new(Runner::<D> {
        scope: scope.clone(),
        server: server.clone(),
        workers: Workers::new(scope),
        entities: Arc::new(EntityMap::new()),
    });
    let (ending, field) = (Arc::clone(&runner), case.clone());
    scope.defer("closing the entities", case, move || {
        ending.entities.close_all().map_err(|error| error.unexpected(&field))
    });

    script
        .initial_data
        .iter()
        .try_for_each(|data| scope.during("loading the data", &data.field, || data.load(server)))?;
    script.entities.iter().try_for_each(|declaration| runner.create(declaration))?;
    script.steps.iter().try_for_each(|step| runner.execute(step, None).map(drop))?;
    // What a thread checks must count, even if the fixture never waits for it.
    scope.during("waiting for the threads", case, || runner.workers.join_all())?;
    script.events.iter().try_for_each(|events| runner.check_events(events))?;
    server.undo_changes()?;
    script.outcome.iter().try_for_each(|data| {
        scope.during("reading the outcome", &data.field, || data.check(server))
    })
}
