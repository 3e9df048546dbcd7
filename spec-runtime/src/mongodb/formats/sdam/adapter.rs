//! What a driver implements.

use serde_json::Value;

use crate::mongodb::driver::Error;
use crate::mongodb::run::Events;

/// A driver's topology, with its monitors turned off. No method should touch the network, and each
/// returns once the driver has acted on its input and published the events for it.
///
/// ```
/// use spec_runtime::{Error, Events, sdam::SdamDriver, serde_json::json};
///
/// fn finds_a_standalone<D: SdamDriver>(events: Events) -> Result<bool, Error> {
///     let mut topology = D::create("mongodb://a", events)?;
///     D::hello(&mut topology, "a:27017", &json!({ "ok": 1, "maxWireVersion": 21 }))?;
///     Ok(D::describe(&topology)?["servers"][0]["type"] == "Standalone")
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run server discovery and monitoring fixtures",
    label = "the pattern matches server discovery and monitoring files",
    note = "implement `spec_runtime::sdam::SdamDriver` for it, or narrow the pattern"
)]
pub trait SdamDriver: 'static {
    /// The driver's topology.
    type Topology;

    /// Makes a topology from a connection string. It sends its [events](crate::sdam::TopologyEventType) to `events`,
    /// from its construction on.
    fn create(uri: &str, events: Events) -> Result<Self::Topology, Error>;

    /// A check of the server at `address` got this response, whose `ok` may be 0.
    fn hello(topology: &mut Self::Topology, address: &str, response: &Value) -> Result<(), Error>;

    /// A check of the server at `address` met a network error.
    fn network_error(topology: &mut Self::Topology, address: &str) -> Result<(), Error>;

    /// An application's operation met an error.
    fn application_error(
        topology: &mut Self::Topology,
        error: &ApplicationError,
    ) -> Result<(), Error>;

    /// The topology's description as Extended JSON, in the words of fixtures.
    ///
    /// It has `topologyType`, `setName`, `logicalSessionTimeoutMinutes`, `maxSetVersion`,
    /// `maxElectionId`, `compatible` and an array of `servers`. Each server has `address`, `type`,
    /// `error` (the message), `setName`, `setVersion`, `electionId`, `logicalSessionTimeoutMinutes`,
    /// `minWireVersion`, `maxWireVersion`, `topologyVersion`, `pool` (with its `generation`),
    /// `primary`, `hosts`, `passives` and `arbiters`.
    ///
    /// Null means that the driver has no value. A key that is left out fails any case that asks
    /// for it, even one that expects null.
    fn describe(topology: &Self::Topology) -> Result<Value, Error>;
}

/// An error on one of a pool's connections.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ApplicationError {
    /// The server's `host:port`.
    pub address: String,
    /// The connection's generation, unless it is the pool's present one.
    pub generation: Option<u32>,
    /// The connection's newest wire version.
    pub max_wire_version: i32,
    /// When it happened.
    pub stage: Stage,
    /// The kind of error.
    pub cause: Cause,
}

/// How far a connection had got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The connection's handshake was not complete.
    BeforeHandshake,
    /// The connection was established.
    AfterHandshake,
}

/// The kinds of application error.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cause {
    /// The server gave this response.
    Command(Value),
    /// A network error, other than a timeout.
    Network,
    /// A network timeout.
    Timeout,
}
