//! A test module inside the `mongodb` crate, for its private connection pool.
//!
//! The pool is async, spawns tasks, checks in and closes on drop, publishes events later from
//! other tasks, shakes hands even in unit cases, and expects its topology to answer.

use std::sync::Mutex;
use std::time::Duration;

use serde_json::Value;
use spec_runtime::cmap::{CmapDriver, EventType, PoolSetup};
use spec_runtime::{Error, Event, block_on, spec_tests};

use super::ConnectionPool;
use super::conn::pooled::PooledConnection;
use super::establish::{ConnectionEstablisher, EstablisherOptions};
use super::options::{BackgroundThreadInterval, ConnectionPoolOptions};
use crate::error::ErrorKind;
use crate::event::EventHandler;
use crate::event::cmap::CmapEvent;
use crate::options::ClientOptions;
use crate::sdam::topology::TopologyShutdown;
use crate::sdam::{TopologyUpdater, UpdateMessage};

#[spec_tests("cmap/*.yml", root = "${SPEC_UPSTREAM}", needs_server, known = "known.yml")]
mod cmap {
    type Driver = super::Adapter;
}

/// Where a fixture gives no interval, the format leaves it to the runner. The driver's own is 500 ms, and
/// `ready` does not bring a run forward. So a case that waits 200 ms for `minPoolSize` would pass only if
/// `ready` came before the pool's very first run, which is a race.
const DEFAULT_BACKGROUND_INTERVAL: Duration = Duration::from_millis(50);

struct Adapter;

struct Pool {
    /// The pool closes when its last handle is dropped.
    handle: Mutex<Option<ConnectionPool>>,
    wait_queue_timeout: Duration,
}

impl Pool {
    fn handle(&self) -> Result<ConnectionPool, Error> {
        let handle = self.handle.lock().unwrap().clone();
        handle.ok_or_else(|| Error::unsupported("using a pool after closing it"))
    }
}

impl CmapDriver for Adapter {
    type Pool = Pool;
    type Connection = PooledConnection;

    fn create(setup: &PoolSetup) -> Result<Pool, Error> {
        let PoolSetup { options: given, endpoint, events, .. } = setup;
        let endpoint = endpoint.as_ref().ok_or_else(|| Error::unsupported("having no server"))?;
        let mut client = block_on(ClientOptions::parse(&endpoint.uri)).map_err(Error::new)?;
        client.app_name = given.get("appName")?;
        let events = events.clone();
        let options = ConnectionPoolOptions {
            max_pool_size: given.get("maxPoolSize")?,
            min_pool_size: given.get("minPoolSize")?,
            max_connecting: given.get("maxConnecting")?,
            max_idle_time: given.get("maxIdleTimeMS")?.map(Duration::from_millis),
            background_thread_interval: given
                .get("backgroundThreadIntervalMS")?
                .or(Some(BackgroundThreadInterval::Every(DEFAULT_BACKGROUND_INTERVAL))),
            cmap_event_handler: Some(EventHandler::callback(move |e| events.record(event(e)))),
            ..ConnectionPoolOptions::from_client_options(&client)
        };
        let establisher =
            ConnectionEstablisher::new(EstablisherOptions::from(&client)).map_err(Error::new)?;
        let (updater, mut updates) = TopologyUpdater::channel();
        let (address, shutdown) = (client.hosts[0].clone(), TopologyShutdown::new());
        let pool = ConnectionPool::new(
            address,
            establisher,
            updater,
            Some(options),
            shutdown,
            Default::default(),
        );

        // The topology's part: a server error in a handshake clears the pool.
        let manager = pool.manager.clone();
        tokio::spawn(async move {
            while let Some(update) = updates.recv().await {
                let (update, answer) = update.into_parts();
                if let UpdateMessage::ApplicationError { error, .. } = update {
                    manager.clear(error, None).await;
                }
                answer.acknowledge(true);
            }
        });
        let timeout = given.get("waitQueueTimeoutMS")?.filter(|ms| *ms > 0);
        let wait_queue_timeout = timeout.map_or(Duration::MAX, Duration::from_millis);
        Ok(Pool { handle: Mutex::new(Some(pool)), wait_queue_timeout })
    }

    fn ready(pool: &Pool) -> Result<(), Error> {
        block_on(pool.handle()?.mark_as_ready());
        Ok(())
    }

    /// The driver has no `waitQueueTimeoutMS`. That makes no difference to a check-out that ends in
    /// time, and any other fails its case.
    fn check_out(pool: &Pool) -> Result<PooledConnection, Error> {
        let handle = pool.handle()?;
        let outcome = block_on(tokio::time::timeout(pool.wait_queue_timeout, handle.check_out()));
        outcome.map_err(|_| Error::unsupported("waitQueueTimeoutMS"))?.map_err(|error| {
            let error_type = match *error.kind {
                ErrorKind::ConnectionPoolCleared { .. } => "PoolClearedError",
                _ => "NetworkError",
            };
            Error::new(&error.kind).with("type", error_type)
        })
    }

    fn check_in(_: &Pool, connection: PooledConnection) -> Result<(), Error> {
        drop(connection);
        Ok(())
    }

    /// The pool interrupts connections exactly when the cause is a network timeout.
    fn clear(pool: &Pool, interrupt_in_use_connections: bool) -> Result<(), Error> {
        let cause = if interrupt_in_use_connections {
            crate::error::Error::network_timeout()
        } else {
            crate::error::Error::internal("the fixture cleared the pool")
        };
        block_on(pool.handle()?.clear(cause, None));
        Ok(())
    }

    fn close(pool: &Pool) -> Result<(), Error> {
        pool.handle.lock().unwrap().take();
        Ok(())
    }
}

fn event(event: CmapEvent) -> Event {
    use EventType::*;
    match event {
        CmapEvent::PoolCreated(e) => {
            let options = e.options.map(|options| {
                serde_json::json!({
                    "maxPoolSize": options.max_pool_size,
                    "minPoolSize": options.min_pool_size,
                    "maxIdleTimeMS": options.max_idle_time.map(|time| time.as_millis()),
                })
            });
            PoolCreated.at(e.address).with("options", options)
        }
        CmapEvent::PoolReady(e) => PoolReady.at(e.address),
        CmapEvent::PoolCleared(e) => PoolCleared
            .at(e.address)
            .with("interruptInUseConnections", e.interrupt_in_use_connections),
        CmapEvent::PoolClosed(e) => PoolClosed.at(e.address),
        CmapEvent::ConnectionCreated(e) => {
            ConnectionCreated.at(e.address).connection_id(e.connection_id)
        }
        CmapEvent::ConnectionReady(e) => {
            ConnectionReady.at(e.address).connection_id(e.connection_id).duration(e.duration)
        }
        CmapEvent::ConnectionClosed(e) => ConnectionClosed
            .at(e.address)
            .connection_id(e.connection_id)
            .with("reason", json(e.reason)),
        CmapEvent::ConnectionCheckoutStarted(e) => CheckOutStarted.at(e.address),
        CmapEvent::ConnectionCheckoutFailed(e) => {
            CheckOutFailed.at(e.address).with("reason", json(e.reason)).duration(e.duration)
        }
        CmapEvent::ConnectionCheckedOut(e) => {
            CheckedOut.at(e.address).connection_id(e.connection_id).duration(e.duration)
        }
        CmapEvent::ConnectionCheckedIn(e) => CheckedIn.at(e.address).connection_id(e.connection_id),
    }
}

fn json(value: impl serde::Serialize) -> Value {
    serde_json::to_value(value).expect("the driver's events serialise")
}
