//! What a driver implements.

use crate::mongodb::driver::{Arguments, Error};
use crate::mongodb::formats::client::ClientDriver;

/// A driver's collection operations, which are judged by the command events that they publish.
///
/// Here `Client` stands for your driver's type:
///
/// ```
/// use spec_runtime::Error;
/// use spec_runtime::command_monitoring::{CommandMonitoringDriver, Operation};
/// # struct Client;
/// # impl Client { fn insert_one(&self, _: &str, _: &str, _: spec_runtime::serde_json::Value) -> Result<(), String> { Ok(()) } }
/// # use spec_runtime::{ClientDriver, ClientSetup};
/// # struct Adapter;
/// # impl ClientDriver for Adapter {
/// #     type Client = Client;
/// #     fn connect(_: &ClientSetup) -> Result<Client, Error> { Ok(Client) }
/// # }
///
/// impl CommandMonitoringDriver for Adapter {
///     fn run(client: &Client, operation: &Operation) -> Result<(), Error> {
///         let Operation { database, collection, name, arguments, .. } = operation;
///         match *name {
///             "insertOne" => client
///                 .insert_one(database, collection, arguments.required("document")?)
///                 .map_err(Error::new),
///             other => Err(Error::unknown_operation(other)),
///         }
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run command monitoring fixtures",
    label = "the pattern matches command monitoring files",
    note = "implement `spec_runtime::command_monitoring::CommandMonitoringDriver` for it, or narrow the pattern"
)]
pub trait CommandMonitoringDriver: ClientDriver {
    /// Runs `operation`, and reads any cursor to its end. Some operations fail by design.
    fn run(client: &Self::Client, operation: &Operation) -> Result<(), Error>;
}

/// An operation on a collection. Both dialects of the format are given as the unified format would
/// write them, so one adapter serves all three.
#[derive(Debug)]
#[non_exhaustive]
pub struct Operation {
    /// The database's name.
    pub database: &'static str,
    /// The collection's name.
    pub collection: &'static str,
    /// The collection's `readPreference`, `readConcern` and `writeConcern`.
    pub collection_options: Arguments,
    /// The operation's name, such as `insertOne`.
    pub name: &'static str,
    /// The operation's arguments and options, side by side.
    pub arguments: Arguments,
}
