//! What a driver implements.

use std::time::Duration;

use crate::mongodb::driver::Error;

/// A driver's server selection. No method should touch the network.
///
/// Servers are given back by address, in any order. The latency window is the default, 15 ms.
///
/// This driver can select only a primary:
///
/// ```
/// use std::time::Duration;
///
/// use spec_runtime::Error;
/// use spec_runtime::selection::{Mode, Request, SelectionDriver, ServerType};
///
/// struct PrimaryOnly;
///
/// impl SelectionDriver for PrimaryOnly {
///     fn average_rtt(previous: Option<Duration>, sample: Duration) -> Result<Duration, Error> {
///         Ok(previous.map_or(sample, |previous| (previous * 4 + sample) / 5))
///     }
///
///     fn suitable_servers(request: &Request) -> Result<Vec<String>, Error> {
///         if !request.is_write && request.read_preference.mode != Mode::Primary {
///             return Err(Error::unsupported("reading from a secondary"));
///         }
///         let primaries = request.servers.iter().filter(|s| s.server_type == ServerType::RsPrimary);
///         Ok(primaries.map(|server| server.address.clone()).collect())
///     }
///
///     fn in_latency_window(request: &Request) -> Result<Vec<String>, Error> {
///         Self::suitable_servers(request)
///     }
///
///     fn selector(request: &Request) -> Result<impl FnMut() -> Option<String>, Error> {
///         let primary = Self::in_latency_window(request)?.pop();
///         Ok(move || primary.clone())
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run server selection fixtures",
    label = "the pattern matches server selection files",
    note = "implement `spec_runtime::selection::SelectionDriver` for it, or narrow the pattern"
)]
pub trait SelectionDriver: 'static {
    /// A server's average round-trip time after a new `sample`.
    fn average_rtt(previous: Option<Duration>, sample: Duration) -> Result<Duration, Error>;

    /// The servers that suit the request, or the error that an invalid read preference gives.
    fn suitable_servers(request: &Request) -> Result<Vec<String>, Error>;

    /// The suitable servers that are within the latency window.
    fn in_latency_window(request: &Request) -> Result<Vec<String>, Error>;

    /// A function that selects one server each time it is called. It must leave every server's
    /// operation count as the request gives it.
    fn selector(request: &Request) -> Result<impl FnMut() -> Option<String>, Error>;
}

/// A deployment, and an operation to find a server for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The kind of deployment.
    pub topology_type: TopologyType,
    /// The topology's servers.
    pub servers: Vec<Server>,
    /// How often servers are checked: 10 s, unless the fixture says otherwise.
    pub heartbeat_frequency: Duration,
    /// Whether the operation is a write, to which the read preference does not apply.
    pub is_write: bool,
    /// The read preference.
    pub read_preference: ReadPreference,
    /// The addresses to use only if no other will do.
    pub deprioritized: Vec<String>,
}

/// The description of one server.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Server {
    /// The server's `host:port`.
    pub address: String,
    /// The server's role.
    pub server_type: ServerType,
    /// The server's average round-trip time.
    pub average_rtt: Option<Duration>,
    /// The server's tags.
    pub tags: TagSet,
    /// When it was last checked, in milliseconds on the client's clock.
    pub last_update_time_ms: Option<i64>,
    /// When it last wrote, in milliseconds on its own clock.
    pub last_write_date_ms: Option<i64>,
    /// The newest wire version that it speaks.
    pub max_wire_version: Option<i32>,
    /// The operations that are running on it.
    pub operation_count: u32,
}

/// Tags, each a name and a value.
pub type TagSet = Vec<(String, String)>;

/// A read preference, exactly as the fixture gives it: it may be invalid.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadPreference {
    /// Which members may be read from.
    pub mode: Mode,
    /// Tag sets, in order of preference.
    pub tag_sets: Vec<TagSet>,
    /// How far a secondary may lag. A fixture's `-1` is `None`.
    pub max_staleness: Option<Duration>,
}

/// A read preference's mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// The primary.
    #[default]
    Primary,
    /// The primary, or else a secondary.
    PrimaryPreferred,
    /// A secondary.
    Secondary,
    /// A secondary, or else the primary.
    SecondaryPreferred,
    /// Either.
    Nearest,
}

/// The kinds of deployment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TopologyType {
    /// Not yet known.
    Unknown,
    /// One server, connected to directly.
    Single,
    /// A replica set with no known primary.
    ReplicaSetNoPrimary,
    /// A replica set with a primary.
    ReplicaSetWithPrimary,
    /// A sharded cluster.
    Sharded,
    /// A cluster behind a load balancer.
    LoadBalanced,
}

/// The roles of a server.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ServerType {
    /// Not yet checked, or unreachable.
    Unknown,
    /// Not in a replica set.
    Standalone,
    /// A router.
    Mongos,
    /// Not yet checked, but another member takes it for the primary.
    PossiblePrimary,
    /// A primary.
    RsPrimary,
    /// A secondary.
    RsSecondary,
    /// An arbiter.
    RsArbiter,
    /// A member that is hidden, starting or recovering.
    RsOther,
    /// A member of a set that is not yet initiated.
    RsGhost,
    /// A load balancer.
    LoadBalancer,
}
