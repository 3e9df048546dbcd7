//! Change streams, in the format that preceded the unified one, and their prose tests.
//!
//! **The databases that a fixture names are dropped**, before and after each case. The prose tests
//! use one called `spec-runtime-prose`.

mod prose;
pub(super) mod read;
mod runner;
mod stream;
mod writes;

use serde_json::Value;

use crate::failure::Checked;
use crate::harness::Run;
use crate::{Arguments, ClientDriver, Error};

/// A driver's change streams. The runner makes the changes itself, from a client of its own.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run change stream fixtures",
    label = "the pattern matches change stream files",
    note = "implement `spec_runtime::change_streams::ChangeStreamDriver` for it, or narrow the pattern"
)]
pub trait ChangeStreamDriver: ClientDriver {
    /// An open change stream. It is dropped at the end of the case.
    type Stream;

    /// Opens a stream. The `aggregate` must have been sent by the time this returns.
    fn watch(
        client: &Self::Client,
        target: Target<'_>,
        pipeline: &[Value],
        options: &Arguments,
    ) -> Result<Self::Stream, Error>;

    /// The next change as Extended JSON, or `None` if one `getMore` brought none.
    fn try_next(stream: &mut Self::Stream) -> Result<Option<Value>, Error>;

    /// The token that the stream would resume from now.
    fn resume_token(stream: &Self::Stream) -> Result<Option<Value>, Error>;
}

/// What a stream watches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target<'a> {
    /// The whole deployment.
    Client,
    /// The database of this name.
    Database(&'a str),
    /// A collection.
    Collection {
        /// Its database's name.
        database: &'a str,
        /// Its own.
        collection: &'a str,
    },
}

pub(crate) fn run<D: ChangeStreamDriver>(run: &Run) -> Checked {
    match run.prose {
        Some(test) => prose::run::<D>(run, test),
        None => runner::run::<D>(run),
    }
}
