//! The pool, for CMAP fixtures.

use std::time::Duration;

use spec_runtime::cmap::{CmapDriver, EventType, PoolSetup};
use spec_runtime::serde_json::json;
use spec_runtime::{Error, Event};

use super::{NOWHERE, SpecDriver, pool_options};
use crate::pool::{self, CloseReason, Connection, Pool, PoolError, Transport};

impl CmapDriver for SpecDriver {
    type Pool = Pool;
    type Connection = Connection;

    fn create(
        PoolSetup { options: given, endpoint, events, .. }: &PoolSetup,
    ) -> Result<Pool, Error> {
        // The pool speaks plain TCP to one server, so any other would refuse it for the wrong reason.
        let uri = endpoint.as_ref().map(|endpoint| endpoint.uri.to_lowercase()).unwrap_or_default();
        let is_beyond_us = |option: &&str| {
            (option.starts_with("tls")
                || option.starts_with("ssl=")
                || option.starts_with("loadbalanced="))
                && !matches!(*option, "tls=false" | "ssl=false" | "loadbalanced=false")
        };
        if uri.split(['?', '&']).skip(1).any(|option| is_beyond_us(&option)) {
            return Err(Error::unsupported("TLS or a load balancer"));
        }
        let mut options = pool_options(given)?;
        options.max_connecting = given.get("maxConnecting")?.unwrap_or(options.max_connecting);
        options.app_name = given.get("appName")?;
        if let Some(ms) = given.get::<i64>("backgroundThreadIntervalMS")? {
            options.background_interval = u64::try_from(ms).ok().map(Duration::from_millis);
        }
        options.transport = if endpoint.is_some() { Transport::Tcp } else { Transport::InMemory };
        let address = endpoint.as_ref().map_or(NOWHERE, |endpoint| &endpoint.address);
        let events = events.clone();
        Ok(Pool::new(address, options, move |event, pool| {
            if let Some(event) = spec_event(event, &pool.address) {
                events.record(event);
            }
        }))
    }

    fn ready(pool: &Pool) -> Result<(), Error> {
        pool.ready();
        Ok(())
    }

    fn check_out(pool: &Pool) -> Result<Connection, Error> {
        pool.check_out().map_err(|error| spec_error(&error, pool))
    }

    fn check_in(pool: &Pool, connection: Connection) -> Result<(), Error> {
        pool.check_in(connection).map_err(|error| spec_error(&error, pool))
    }

    fn clear(pool: &Pool, interrupt_in_use_connections: bool) -> Result<(), Error> {
        pool.clear(interrupt_in_use_connections);
        Ok(())
    }

    fn close(pool: &Pool) -> Result<(), Error> {
        pool.close();
        Ok(())
    }
}

fn spec_error(error: &PoolError, pool: &Pool) -> Error {
    let error_type = match error {
        PoolError::Closed => "PoolClosedError",
        PoolError::Paused => "PoolClearedError",
        PoolError::WaitQueueTimeout => "WaitQueueTimeoutError",
        PoolError::Handshake(_) => "NetworkError",
        PoolError::WaitQueueFull | PoolError::ForeignConnection(_) => "PoolError",
    };
    Error::new(error).with_type(error_type).with("address", pool.stats().address)
}

fn spec_event(event: pool::Event<'_>, address: &str) -> Option<Event> {
    use pool::Event::*;
    let millis = |time: Option<Duration>| time.unwrap_or_default().as_millis();
    Some(match event {
        PoolCreated(options) => {
            let options = json!({
                "maxPoolSize": options.max_size.unwrap_or(0),
                "minPoolSize": options.min_size,
                "maxConnecting": options.max_connecting,
                "maxIdleTimeMS": millis(options.max_idle_time),
                "waitQueueTimeoutMS": millis(options.wait_queue_timeout),
            });
            EventType::PoolCreated.at(address).with("options", options)
        }
        PoolReady => EventType::PoolReady.at(address),
        PoolCleared { interrupt_in_use } => {
            EventType::PoolCleared.at(address).interrupt_in_use_connections(interrupt_in_use)
        }
        PoolClosed => EventType::PoolClosed.at(address),
        ConnectionCreated(info) => EventType::ConnectionCreated.at(address).connection_id(info.id),
        ConnectionReady(info, took) => {
            EventType::ConnectionReady.at(address).connection_id(info.id).duration(took)
        }
        ConnectionClosed(info, reason) => {
            let reason = match reason {
                CloseReason::Stale => "stale",
                CloseReason::Idle => "idle",
                CloseReason::Error => "error",
                CloseReason::PoolClosed => "poolClosed",
            };
            EventType::ConnectionClosed.at(address).connection_id(info.id).reason(reason)
        }
        CheckOutStarted => EventType::CheckOutStarted.at(address),
        CheckOutFailed(error, took) => {
            let reason = match error {
                PoolError::Closed => "poolClosed",
                PoolError::WaitQueueTimeout => "timeout",
                _ => "connectionError",
            };
            EventType::CheckOutFailed.at(address).reason(reason).duration(took)
        }
        CheckedOut(info, took) => {
            EventType::CheckedOut.at(address).connection_id(info.id).duration(took)
        }
        CheckedIn(info) => EventType::CheckedIn.at(address).connection_id(info.id),
        // The specification has no such event.
        QueueEntered => return None,
    })
}
