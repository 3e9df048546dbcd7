//! The steps that fixtures and prose tests both take.

use std::collections::BTreeSet;
use std::time::Instant;

use serde_json::{Value, json};

use super::adapter::ChangeStreamDriver;
use super::read::Namespace;
use crate::mongodb::driver::Error;
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::runner::Run;
use crate::mongodb::run::Scope;

/// The commands that a driver sends for its own sake, in lower case. The format leaves them out.
#[rustfmt::skip]
const INTERNAL_COMMANDS: [&str; 10] = [
    "authenticate", "buildinfo", "endsessions", "getlasterror", "getnonce", "hello", "ismaster",
    "ping", "saslcontinue", "saslstart",
];

pub(super) fn is_internal(command_name: &str) -> bool {
    INTERNAL_COMMANDS.contains(&command_name.to_lowercase().as_str())
}

/// Makes `namespaces` anew. Their databases are dropped again in teardown, which for a client
/// created earlier is before it closes.
pub(super) fn prepare(run: &Run, namespaces: &[Namespace]) -> Checked {
    let (server, case) = (run.server()?, &run.case);
    let databases: BTreeSet<&'static str> =
        namespaces.iter().map(|(database, _)| *database).collect();
    let drop_databases = {
        let (server, case) = (server.clone(), case.clone());
        move || databases.iter().try_for_each(|database| server.drop_database(&case, database))
    };
    run.scope.defer("dropping the databases", case, drop_databases.clone());
    run.scope.during("creating the collections", case, || {
        drop_databases()?;
        let collections: BTreeSet<_> = namespaces
            .iter()
            .filter_map(|(database, collection)| Some((*database, (*collection)?)))
            .collect();
        collections.into_iter().try_for_each(|(database, collection)| {
            server.write(case, database, json!({ "create": collection }))
        })?;
        server.make_visible(case, namespaces.iter().map(|(database, _)| *database)).map(drop)
    })
}

/// Iterates until there is a change or an error. Gives `None` if there is neither in good time.
pub(super) fn next<D: ChangeStreamDriver>(
    scope: &Scope,
    awaited: &Field,
    stream: &mut D::Stream,
) -> Checked<Option<Result<Value, Error>>> {
    let start = Instant::now();
    while start.elapsed() < scope.patience() {
        match scope.during("iterating", awaited, || Ok(D::try_next(stream)))? {
            Ok(None) => {}
            Ok(Some(change)) => return Ok(Some(Ok(change))),
            Err(error) => return Ok(Some(Err(error.raised_by(awaited)?))),
        }
    }
    Ok(None)
}

/// The next change, which must come.
pub(super) fn next_change<D: ChangeStreamDriver>(
    scope: &Scope,
    awaited: &Field,
    stream: &mut D::Stream,
) -> Checked<Value> {
    let outcome = next::<D>(scope, awaited, stream)?;
    let outcome = outcome.ok_or_else(|| {
        awaited.differs(format!("did not arrive within {:.1?}", scope.patience()), None)
    })?;
    outcome.map_err(|error| error.unexpected(awaited))
}
