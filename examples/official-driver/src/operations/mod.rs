//! Each operation by name, with every option that the driver has for it.

mod bucket;
mod client;
mod collection;
mod database;
mod indexes;

use bson::Document;
pub(crate) use bucket::on_bucket;
pub(crate) use client::on_client;
pub(crate) use collection::on_collection;
pub(crate) use database::on_database;
use mongodb::options::AggregateOptions;
use spec_runtime::unified::Output;
use spec_runtime::{Arguments, Error};

use crate::SpecDriver;
use crate::arguments::{get, options};

type Outcome = Result<Output<SpecDriver>, Error>;
type Session<'a> = Option<&'a mut mongodb::ClientSession>;

/// Runs an action, in `$session` if that is `Some`.
macro_rules! run {
    ($action:expr, $session:expr) => {
        match $session {
            Some(session) => $crate::errors::wait($action.session(session))?,
            None => $crate::errors::wait($action)?,
        }
    };
}
use run;

/// For an operation whose action takes no session, which must not be silently left out.
fn refuse_session(session: &Session<'_>, name: &str) -> Result<(), Error> {
    if session.is_some() {
        Err(Error::unsupported(format!("a session in `{name}`")))
    } else {
        Ok(())
    }
}

fn aggregate_options(arguments: &Arguments) -> Result<AggregateOptions, Error> {
    Ok(options!(arguments, AggregateOptions:
        allow_disk_use, batch_size, bypass_document_validation, collation, comment, hint, max_await_time,
        max_time, read_concern, selection_criteria, write_concern, let_vars))
}

/// `command`, with those of the arguments `names` that were given.
fn with_arguments(
    mut command: Document,
    arguments: &Arguments,
    names: &[&str],
) -> Result<Document, Error> {
    for name in names {
        command
            .extend(get::<bson::Bson>(arguments, name)?.map(|value| ((*name).to_owned(), value)));
    }
    Ok(command)
}
