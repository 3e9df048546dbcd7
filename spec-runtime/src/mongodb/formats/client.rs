//! A driver's client, which every format that sends commands starts from.

use std::fmt;

use crate::mongodb::driver::{Arguments, Error};
use crate::mongodb::run::Events;

/// A driver that can connect to a deployment.
///
/// Here `Client` and `Command` stand for your driver's types:
///
/// ```
/// use spec_runtime::{ClientDriver, ClientSetup, Error, Event};
/// # use spec_runtime::serde_json::Value;
/// # struct Client;
/// # impl Client { fn new(_: &str, _: impl Fn(Command) + Send) -> Result<Self, String> { Ok(Self) } }
/// # enum Command {
/// #     Started { name: String, database: String, body: Value },
/// #     Succeeded { name: String, reply: Value },
/// #     Failed { name: String, error: String },
/// # }
///
/// struct Adapter;
///
/// impl ClientDriver for Adapter {
///     type Client = Client;
///
///     fn connect(setup: &ClientSetup) -> Result<Client, Error> {
///         let events = setup.events.clone();
///         let on_command = move |command| events.record(match command {
///             Command::Started { name, database, body } => Event::command_started(&name, &database, body),
///             Command::Succeeded { name, reply } => Event::command_succeeded(&name, reply),
///             Command::Failed { name, error } => Event::command_failed(&name, error),
///         });
///         Client::new(&setup.uri, on_command).map_err(Error::new)
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot connect to a server",
    note = "implement `spec_runtime::ClientDriver` for it, and the trait of each format that the pattern matches"
)]
pub trait ClientDriver: 'static {
    /// The client.
    type Client: Send + Sync + 'static;

    /// Creates a client that publishes all its command and pool events to `setup.events`, in
    /// order and unedited. The runner decides which of them count.
    ///
    /// Under `observes(…)` it also publishes its SDAM events, and what `setup.telemetry` asks for.
    fn connect(setup: &ClientSetup) -> Result<Self::Client, Error>;

    /// Closes the client at the end of a case. By default it is only dropped.
    fn close(client: &Self::Client) -> Result<(), Error> {
        let _ = client;
        Ok(())
    }
}

/// The settings from which an adapter makes a client.
#[non_exhaustive]
pub struct ClientSetup {
    /// `MONGODB_URI`, with the options that the case asks for.
    pub uri: String,
    /// Options that a URI cannot hold, such as `serverApi`.
    pub options: Arguments,
    /// Where the client's events go.
    pub events: Events,
    /// The logs and spans that the client is to report, besides its events.
    pub telemetry: Telemetry,
}

/// Whether a fixture wants a client's logs and spans, which a driver reports only when it is told to.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Telemetry {
    /// Log messages, of every component and level. The runner filters them.
    pub logs: bool,
    /// Tracing spans.
    pub spans: bool,
    /// Whether a command's span is to have the command in it, as `db.query.text`.
    pub command_payload: bool,
}

impl fmt::Debug for ClientSetup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClientSetup").field("options", &self.options).finish_non_exhaustive()
    }
}
