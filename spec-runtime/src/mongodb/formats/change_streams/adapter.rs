//! What a driver implements.

use serde_json::Value;

use crate::mongodb::driver::{Arguments, Error};
use crate::mongodb::formats::client::ClientDriver;

/// A driver's change streams. The runner makes the changes itself, from a client of its own.
///
/// Here `Client` and `Stream` stand for your driver's types:
///
/// ```
/// use spec_runtime::change_streams::{ChangeStreamDriver, Target};
/// use spec_runtime::{Arguments, Error, serde_json::Value};
/// # struct Client;
/// # struct Stream { token: Option<Value> }
/// # impl Client { fn watch(&self, _: &str, _: &str, _: &[Value], _: Option<u32>) -> Result<Stream, String> { Ok(Stream { token: None }) } }
/// # impl Stream { fn poll(&mut self) -> Result<Option<Value>, String> { Ok(None) } }
/// # use spec_runtime::{ClientDriver, ClientSetup};
/// # struct Adapter;
/// # impl ClientDriver for Adapter {
/// #     type Client = Client;
/// #     fn connect(_: &ClientSetup) -> Result<Client, Error> { Ok(Client) }
/// # }
///
/// impl ChangeStreamDriver for Adapter {
///     type Stream = Stream;
///
///     fn watch(client: &Client, target: Target<'_>, pipeline: &[Value], options: &Arguments)
///     -> Result<Stream, Error> {
///         let Target::Collection { database, collection } = target else {
///             return Err(Error::unsupported("watching more than one collection"));
///         };
///         let batch_size = options.get("batchSize")?;
///         client.watch(database, collection, pipeline, batch_size).map_err(Error::new)
///     }
///
///     fn try_next(stream: &mut Stream) -> Result<Option<Value>, Error> {
///         stream.poll().map_err(Error::new)
///     }
///
///     fn resume_token(stream: &Stream) -> Result<Option<Value>, Error> {
///         Ok(stream.token.clone())
///     }
/// }
/// ```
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

/// The deployment, database or collection that a stream watches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target<'a> {
    /// The whole deployment.
    Client,
    /// The database of this name.
    Database(&'a str),
    /// A collection.
    Collection {
        /// The name of the collection's database.
        database: &'a str,
        /// The collection's name.
        collection: &'a str,
    },
}
