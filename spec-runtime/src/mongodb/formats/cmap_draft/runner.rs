//! Runs a draft CMAP case.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::Value;

use super::adapter::DraftDriver;
use super::read::{self, Action, Operation};
use crate::mongodb::driver::Arguments;
use crate::mongodb::fixture::{Checked, Failure, Field, Kind};
use crate::mongodb::formats::pool_script::sorted;
use crate::mongodb::formats::runner::Run;
use crate::mongodb::matching::resolve::resolve;
use crate::mongodb::run::{Events, Job, MustDo, OperationResult, Scope, Workers};
use crate::threads::lock;

pub(crate) fn run<D: DraftDriver>(Run { scope, header, case, .. }: &Run) -> Checked {
    let read::Script { operations, expectations } = read::script(header, case)?;
    let runner = Arc::new(Runner::<D> {
        scope: scope.clone(),
        workers: Workers::new(scope),
        events: expectations.sink(scope),
        factory: D::Factory::default(),
        context: Mutex::new(Context {
            names: BTreeMap::new(),
            pools: Vec::new(),
            connections: Vec::new(),
        }),
    });
    let (ending, field) = (Arc::clone(&runner), case.clone());
    scope.defer("closing the pools", case, move || ending.tear_down(&field));
    let main = runner.main_thread(operations)?;
    expectations.check((scope, &runner.workers), main, |expected| {
        Ok(runner.resolved(expected)?.value.clone())
    })
}

struct Runner<D: DraftDriver> {
    scope: Scope,
    workers: Workers,
    events: Events,
    factory: D::Factory,
    context: Mutex<Context<D>>,
}

/// Everything made so far. It all lives to the end, even when its name is given to another.
struct Context<D: DraftDriver> {
    names: BTreeMap<&'static str, Named>,
    pools: Vec<Arc<D::Pool>>,
    /// Each connection until it is released, and its description for good.
    connections: Vec<(Option<D::Connection>, Value)>,
}

#[derive(Clone, Copy)]
enum Named {
    Pool(usize),
    Connection(usize),
}

impl<D: DraftDriver> Runner<D> {
    fn main_thread(self: &Arc<Self>, operations: Vec<Operation>) -> OperationResult {
        for operation in operations {
            if let Some(thread) = operation.thread.clone() {
                self.begin_on(&thread, operation)?;
            } else if let Err(raised) = self.execute(&operation)? {
                return Ok(Err(raised));
            }
        }
        Ok(Ok(()))
    }

    /// The fixtures assume that an operation on a thread has begun before the next line runs. So
    /// this waits for its first event or its end, unless it is queued or only waits itself.
    fn begin_on(self: &Arc<Self>, thread: &Field, operation: Operation) -> Checked {
        let (field, must_do) = (operation.field.clone(), operation.action.must_do());
        let will_show =
            self.workers.is_idle(thread)? && matches!(must_do, MustDo::Begin | MustDo::Finish);
        let runner = Arc::clone(self);
        let run = Box::new(move || runner.execute(&operation));
        self.workers.submit(thread, Job { operation: field, must_do, run })?;
        if will_show { self.workers.await_start(thread) } else { Ok(()) }
    }

    fn execute(&self, Operation { field, name, action, .. }: &Operation) -> OperationResult {
        self.scope.during(name, field, || match action {
            Action::Start { name } => self.workers.start(&self.resolved(name)?).map(Ok),
            Action::Wait { millis } => self.scope.pause(self.resolved(millis)?.millis()?).map(Ok),
            Action::WaitFor { name, suppress_error } => {
                let suppress_error = self.flag(suppress_error.as_ref())?;
                let outcome = self.workers.join(&self.resolved(name)?, Duration::MAX)?;
                Ok(if suppress_error { Ok(()) } else { outcome })
            }
            Action::CreatePool { options, return_to } => {
                self.create_pool(field, options.as_ref(), *return_to)
            }
            Action::Acquire { pool, return_to } => sorted(
                field,
                D::acquire(&*self.pool(pool)?).map(|connection| self.hold(connection, *return_to)),
            ),
            Action::Release { pool, connection, force } => {
                let (pool, force) = (self.pool(pool)?, self.flag(force.as_ref())?);
                sorted(field, D::release(&pool, self.take(connection)?, force))
            }
            Action::Clear { pool } => sorted(field, D::clear(&*self.pool(pool)?)),
            Action::Close { pool } => sorted(field, D::close(&*self.pool(pool)?)),
        })
    }

    /// `field` with each `$$ref` resolved against the context as it is now.
    fn resolved(&self, field: &Field) -> Checked<Field> {
        let context = lock(&self.context);
        let describe = |named: &Named| match *named {
            Named::Pool(index) => D::describe_pool(&context.pools[index]),
            Named::Connection(index) => context.connections[index].1.clone(),
        };
        let described =
            context.names.iter().map(|(name, named)| (*name, describe(named))).collect();
        match resolve(&described, field.value) {
            Ok(value) => Ok(Field::root(value, field.path.clone())),
            Err(dangling) => {
                let path = field.path.join(dangling.path.steps());
                Err(match dangling.names {
                    Some(names) => {
                        Failure::of_value(Kind::Missing, &path, dangling.problem).got_set(names)
                    }
                    None => Failure::of_value(Kind::Fixture, &path, dangling.problem),
                })
            }
        }
    }

    fn flag(&self, field: Option<&Field>) -> Checked<bool> {
        field.map_or(Ok(false), |field| self.resolved(field)?.parse())
    }

    fn create_pool(
        &self,
        field: &Field,
        options: Option<&Field>,
        return_to: Option<&'static str>,
    ) -> OperationResult {
        let options =
            Arguments::of(options.map(|options| self.resolved(options)).transpose()?.as_ref())?;
        // The format asks for monitoring in every pool, so saying so changes nothing.
        if let Some(monitoring) =
            options.field("enableConnectionMonitoring").filter(|field| field.value != true)
        {
            return Err(monitoring.invalid("must be true, or there would be no events to check"));
        }
        let created = sorted(field, D::create_pool(&self.factory, &options, self.events.clone()))?
            .map(|pool| {
                let context = &mut *lock(&self.context);
                context
                    .names
                    .extend(return_to.map(|name| (name, Named::Pool(context.pools.len()))));
                context.pools.push(Arc::new(pool));
            });
        options.check_all_read("pool").map(|()| created)
    }

    fn pool(&self, name: &Field) -> Checked<Arc<D::Pool>> {
        let context = lock(&self.context);
        match context.names.get(name.text()?) {
            Some(Named::Pool(index)) => Ok(Arc::clone(&context.pools[*index])),
            Some(Named::Connection(_)) => Err(name.invalid("names a connection, not a pool")),
            None => Err(name.unknown(&context.names.keys().collect::<Vec<_>>())),
        }
    }

    fn hold(&self, connection: D::Connection, return_to: Option<&'static str>) {
        let description = D::describe_connection(&connection);
        let context = &mut *lock(&self.context);
        context
            .names
            .extend(return_to.map(|name| (name, Named::Connection(context.connections.len()))));
        context.connections.push((Some(connection), description));
    }

    /// The connection that `reference`, a `{ $$ref: [name] }`, stands for.
    fn take(&self, reference: &Field) -> Checked<D::Connection> {
        self.resolved(reference)?;
        let mut context = lock(&self.context);
        let named = match reference.value["$$ref"].as_array().map(Vec::as_slice) {
            Some([Value::String(name)]) => context.names.get(name.as_str()).copied(),
            _ => None,
        };
        let Some(Named::Connection(index)) = named else {
            return Err(reference.invalid("must be a `$$ref` to a connection"));
        };
        context.connections[index]
            .0
            .take()
            .ok_or_else(|| reference.invalid("names a connection that was released already"))
    }

    fn tear_down(&self, case: &Field) -> Checked {
        let pools = lock(&self.context).pools.clone();
        let closed = pools
            .iter()
            .try_for_each(|pool| D::close(pool))
            .map_err(|error| error.unexpected(case));
        let connections: Vec<_> =
            lock(&self.context).connections.iter_mut().map(|(held, _)| held.take()).collect();
        drop(connections);
        closed
    }
}
