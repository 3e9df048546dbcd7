//! Chooses a server, as the server selection and max staleness specifications say.

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

/// How much slower than the fastest a server may be and still be chosen.
const LATENCY_WINDOW: Duration = Duration::from_millis(15);
/// The weight of a new sample in a server's average round-trip time.
const RTT_WEIGHT: f64 = 0.2;
/// How often an idle primary writes, so that staleness can be measured.
const IDLE_WRITE_PERIOD: Duration = Duration::from_secs(10);
const SMALLEST_MAX_STALENESS: Duration = Duration::from_secs(90);

/// A server's average round-trip time after a new `sample`.
pub fn average_rtt(previous: Option<Duration>, sample: Duration) -> Duration {
    previous
        .map_or(sample, |previous| sample.mul_f64(RTT_WEIGHT) + previous.mul_f64(1.0 - RTT_WEIGHT))
}

/// Tags by name.
pub type Tags = BTreeMap<String, String>;

/// What a server can be used for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A replica set's primary.
    Primary,
    /// A replica set's secondary.
    Secondary,
    /// A `mongos`.
    Router,
    /// Anything else that answers, which is of use only when connected to directly.
    Other,
    /// Not known to answer.
    Unknown,
}

/// What monitoring has found out about a server.
#[derive(Clone, Debug)]
pub struct Server {
    /// Its `host:port`.
    pub address: String,
    /// What it can be used for.
    pub role: Role,
    /// Its average round-trip time.
    pub rtt: Duration,
    /// Its tags.
    pub tags: Tags,
    /// When it was last checked, on the client's clock.
    pub last_update_ms: i64,
    /// When it last wrote, on its own clock.
    pub last_write_ms: i64,
    /// The operations that are running on it.
    pub operations: u32,
}

/// How the servers relate to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deployment {
    /// Not yet known.
    Unknown,
    /// One server or load balancer, which takes every operation.
    Direct,
    /// A replica set.
    ReplicaSet,
    /// A sharded cluster.
    Sharded,
}

/// Which members of a replica set an operation may use.
#[derive(Clone, Debug, Default)]
pub struct ReadPreference {
    /// Their roles.
    pub mode: Mode,
    /// The first of these that any candidate has in full decides.
    pub tag_sets: Vec<Tags>,
    /// How far a secondary may lag.
    pub max_staleness: Option<Duration>,
}

/// The roles that a read preference accepts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// The primary, as writes need.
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

/// A read preference that cannot be honoured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InvalidReadPreference {
    /// Mode `Primary` has tags or a max staleness.
    NarrowedPrimary,
    /// The max staleness is below this, the least that can be measured.
    MaxStalenessBelow(Duration),
}

impl fmt::Display for InvalidReadPreference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NarrowedPrimary => {
                f.write_str("mode primary takes no tags and no maxStalenessSeconds")
            }
            Self::MaxStalenessBelow(least) => {
                write!(f, "maxStalenessSeconds must be at least {}", least.as_secs_f64())
            }
        }
    }
}

impl std::error::Error for InvalidReadPreference {}

/// A deployment as the client sees it.
#[derive(Clone, Debug)]
pub struct Topology {
    /// Its kind.
    pub deployment: Deployment,
    /// Its servers.
    pub servers: Vec<Server>,
    /// How often they are checked.
    pub heartbeat: Duration,
}

impl Topology {
    /// The servers that suit `preference`. Those in `deprioritized` are a last resort.
    pub fn suitable(
        &self,
        preference: &ReadPreference,
        deprioritized: &[String],
    ) -> Result<Vec<&Server>, InvalidReadPreference> {
        self.validate(preference)?;
        let suitable = self.suitable_except(preference, deprioritized);
        Ok(if suitable.is_empty() { self.suitable_except(preference, &[]) } else { suitable })
    }

    fn validate(&self, preference: &ReadPreference) -> Result<(), InvalidReadPreference> {
        let has_tags = preference.tag_sets.iter().any(|tags| !tags.is_empty());
        if preference.mode == Mode::Primary
            && (has_tags || preference.max_staleness.is_some_and(|limit| !limit.is_zero()))
        {
            return Err(InvalidReadPreference::NarrowedPrimary);
        }
        let least = SMALLEST_MAX_STALENESS.max(self.heartbeat + IDLE_WRITE_PERIOD);
        if self.deployment == Deployment::ReplicaSet
            && preference.max_staleness.is_some_and(|limit| limit < least)
        {
            return Err(InvalidReadPreference::MaxStalenessBelow(least));
        }
        Ok(())
    }

    fn suitable_except(&self, preference: &ReadPreference, avoided: &[String]) -> Vec<&Server> {
        let with_role = |roles: &[Role]| -> Vec<&Server> {
            self.servers
                .iter()
                .filter(|server| roles.contains(&server.role) && !avoided.contains(&server.address))
                .collect()
        };
        let primary = || with_role(&[Role::Primary]);
        let eligible = |roles: &[Role]| self.fresh_and_tagged(with_role(roles), preference);
        let or_else = |first: Vec<_>, second| if first.is_empty() { second } else { first };
        match (self.deployment, preference.mode) {
            (Deployment::Unknown, _) => Vec::new(),
            (Deployment::Direct, _) => {
                with_role(&[Role::Primary, Role::Secondary, Role::Router, Role::Other])
            }
            (Deployment::Sharded, _) => with_role(&[Role::Router]),
            (Deployment::ReplicaSet, Mode::Primary) => primary(),
            (Deployment::ReplicaSet, Mode::PrimaryPreferred) => {
                or_else(primary(), eligible(&[Role::Secondary]))
            }
            (Deployment::ReplicaSet, Mode::Secondary) => eligible(&[Role::Secondary]),
            (Deployment::ReplicaSet, Mode::SecondaryPreferred) => {
                or_else(eligible(&[Role::Secondary]), primary())
            }
            (Deployment::ReplicaSet, Mode::Nearest) => eligible(&[Role::Primary, Role::Secondary]),
        }
    }

    fn fresh_and_tagged<'a>(
        &self,
        mut servers: Vec<&'a Server>,
        preference: &ReadPreference,
    ) -> Vec<&'a Server> {
        if let Some(limit) = preference.max_staleness {
            servers.retain(|server| self.staleness_ms(server) <= limit.as_millis() as i128);
        }
        let has_all = |server: &Server, tags: &Tags| {
            tags.iter().all(|(name, value)| server.tags.get(name) == Some(value))
        };
        let deciding = preference
            .tag_sets
            .iter()
            .find(|tags| servers.iter().any(|server| has_all(server, tags)));
        servers.retain(|server| {
            deciding.map_or(preference.tag_sets.is_empty(), |tags| has_all(server, tags))
        });
        servers
    }

    /// An upper estimate of how far `server` lags the primary, or else the freshest secondary.
    fn staleness_ms(&self, server: &Server) -> i128 {
        if server.role != Role::Secondary {
            return 0;
        }
        let with_role = |role| self.servers.iter().filter(move |server| server.role == role);
        let write_age =
            |server: &Server| i128::from(server.last_update_ms) - i128::from(server.last_write_ms);
        let lag = match with_role(Role::Primary).next() {
            Some(primary) => write_age(server) - write_age(primary),
            None => {
                let freshest = with_role(Role::Secondary)
                    .map(|other| other.last_write_ms)
                    .fold(server.last_write_ms, i64::max);
                i128::from(freshest) - i128::from(server.last_write_ms)
            }
        };
        lag + self.heartbeat.as_millis() as i128
    }
}

/// Those of `servers` that are not much slower than the fastest.
pub fn in_latency_window(mut servers: Vec<&Server>) -> Vec<&Server> {
    let fastest = servers.iter().map(|server| server.rtt).min().unwrap_or_default();
    servers.retain(|server| server.rtt <= fastest + LATENCY_WINDOW);
    servers
}

/// The less busy of two servers drawn at random.
pub fn choose<'a>(servers: &[&'a Server], random: &mut fastrand::Rng) -> Option<&'a Server> {
    if servers.len() < 2 {
        return servers.first().copied();
    }
    let first = random.usize(..servers.len());
    let second = (first + random.usize(1..servers.len())) % servers.len();
    [servers[first], servers[second]].into_iter().min_by_key(|server| server.operations)
}
