//! How a pool is configured.

use std::time::Duration;

/// A pool's settings. The defaults are the specification's.
#[derive(Clone, Debug)]
pub struct PoolOptions {
    /// Tells this pool from a client's others.
    pub id: u64,
    /// The id of its first connection.
    pub first_connection_id: u64,
    /// The most connections that may exist.
    pub max_size: Option<usize>,
    /// The number of connections that the background thread keeps open.
    pub min_size: usize,
    /// The most connections that may be in their handshake at once.
    pub max_connecting: usize,
    /// How long a connection may lie unused.
    pub max_idle_time: Option<Duration>,
    /// How long a check-out may wait in line. A handshake does not count.
    pub wait_queue_timeout: Option<Duration>,
    /// The most check-outs that may wait in line.
    pub wait_queue_size: Option<usize>,
    /// The pause between runs of the background thread. With `None` there is no such thread.
    pub background_interval: Option<Duration>,
    /// What connections are made of.
    pub transport: Transport,
    /// The name that the handshake gives the server.
    pub app_name: Option<String>,
}

/// What a pool's connections are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    /// A socket, and a handshake.
    Tcp,
    /// Nothing: they are ready at once.
    InMemory,
}

impl Default for PoolOptions {
    fn default() -> Self {
        Self {
            id: 0,
            first_connection_id: 1,
            max_size: Some(100),
            min_size: 0,
            max_connecting: 2,
            max_idle_time: None,
            wait_queue_timeout: None,
            wait_queue_size: None,
            background_interval: Some(Duration::from_secs(1)),
            transport: Transport::Tcp,
            app_name: None,
        }
    }
}
