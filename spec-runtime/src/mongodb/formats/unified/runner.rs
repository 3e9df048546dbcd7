//! Runs a unified case, from its initial data to its outcome.

use std::sync::Arc;

use super::absence::Absences;
use super::adapter::UnifiedDriver;
use super::context::{Context, Loan};
use super::erased::{self, Driver};
use super::read::{self, Action, Special, Step, WAIT_LIMIT};
use super::{
    assertions, call, create, data, events, fail_point, logs, sharding, spans, topology, trial,
};
use crate::mongodb::driver::Error;
use crate::mongodb::fixture::{Checked, Field, Kind};
use crate::mongodb::formats::runner::Run;
use crate::mongodb::run::{EventDeadline, Job, MustDo, PendingWork, Workers};

pub(crate) fn run<D: UnifiedDriver>(run: &Run) -> Checked {
    run_on(erased::erase::<D>(), run)
}

fn run_on(driver: &'static dyn Driver, run: &Run) -> Checked {
    let Run { scope, header, case, .. } = run;
    let script = read::script(header, case)?;
    let server = run.server()?;
    for outcome in &script.outcome {
        scope.during("loading the data", &outcome.field, || {
            data::clear(server, outcome, &script.initial_data)
        })?;
    }
    for initial in &script.initial_data {
        scope.during("loading the data", &initial.field, || data::load(server, initial))?;
    }
    let databases = script.initial_data.iter().chain(&script.outcome).map(|data| data.database);
    let loaded_at =
        scope.during("loading the data", case, || server.make_visible(case, databases))?;
    if script.sets_fail_points() {
        server.expect_fail_points();
    }
    let context = Arc::new(Context {
        driver,
        scope: scope.clone(),
        server: server.clone(),
        workers: Workers::new(scope),
        pending: PendingWork::new(scope, server.pins_connections()),
        entities: Arc::default(),
        watched_clients: script.watched_clients(),
        absences: Absences::default(),
        observes: run.observes,
        cluster_time: sharding::prepare(server, case, &script.initial_data, loaded_at)?,
    });
    let (ending, field) = (Arc::clone(&context), case.clone());
    scope.defer("closing the entities", case, move || {
        ending.entities.close_all(driver).map_err(|error| error.unexpected(&field))
    });

    script.entities.iter().try_for_each(|declaration| create::entity(&context, declaration))?;
    script.steps.iter().try_for_each(|step| execute(&context, step, None).map(drop))?;
    // A thread's assertions must count, even if the fixture never waits for that thread.
    scope.during("waiting for the threads", case, || context.workers.drain(WAIT_LIMIT))?;
    context.pending.settle()?;
    let deadline = EventDeadline::from_now();
    script.events.iter().try_for_each(|list| events::check_list(&context, list, deadline))?;
    script.messages.iter().try_for_each(|list| logs::check(&context, list, deadline))?;
    script.spans.iter().try_for_each(|list| spans::check(&context, list, deadline))?;
    server.undo_changes()?;
    script.outcome.iter().try_for_each(|outcome| {
        scope.during("reading the outcome", &outcome.field, || data::check(server, outcome))
    })?;
    trial::justify_absences(&context, case)
}

/// Runs `step` and checks it. Gives the error that it was allowed to raise, if it raised one.
fn execute(context: &Arc<Context>, step: &Step, loan: Loan<'_, '_>) -> Checked<Option<Error>> {
    context.scope.during(step.name, &step.field, || match &step.action {
        Action::Special(action) => special(context, &step.field, action, loan).map(|()| None),
        Action::Call(action) => {
            let nested = |step: &Step, loan: Loan<'_, '_>| execute(context, step, loan);
            let error = call::run(context, (step, action), loan, &nested)?;
            context.server.await_writes_cut_off().map(|()| error)
        }
    })
}

fn special(context: &Arc<Context>, step: &Field, special: &Special, loan: Loan<'_, '_>) -> Checked {
    match special {
        Special::FailPoint { client, fail_point } => {
            context.pending.operation(|| fail_point::set(context, client, fail_point))
        }
        Special::TargetedFailPoint { session, fail_point } => {
            let address = context.session_state(step, session, loan)?.pinned_address;
            let address = address
                .ok_or_else(|| session.fail(Kind::Missing, "names a session that is not pinned"))?;
            context.server.set_targeted_fail_point(session, &address, fail_point)
        }
        Special::CreateEntities(declarations) => {
            declarations.iter().try_for_each(|declaration| create::entity(context, declaration))
        }
        Special::RunOnThread { thread, step } => {
            let (shared, operation, step) =
                (Arc::clone(context), step.field.clone(), Arc::clone(step));
            let run = Box::new(move || execute(&shared, &step, None).map(|_| Ok(())));
            context.workers.submit(thread, Job { operation, must_do: MustDo::Finish, run })
        }
        Special::WaitForThread(thread) => context.workers.join(thread, WAIT_LIMIT).map(drop),
        Special::Topology(action) => topology::run(context, step, action),
        Special::Wait(duration) => context.scope.pause(*duration),
        Special::Assert(assertion) => assertions::check(context, step, assertion, loan),
    }
}
