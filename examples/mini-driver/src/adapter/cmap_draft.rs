//! The same pool, for draft CMAP fixtures.

use std::sync::atomic::{AtomicU64, Ordering};

use spec_runtime::cmap_draft::{DraftDriver, EventType};
use spec_runtime::serde_json::{Value, json};
use spec_runtime::{Arguments, Error, Event, Events};

use super::{NOWHERE, SpecDriver, pool_options};
use crate::pool::{
    self, Connection, ConnectionInfo, Pool, PoolError, PoolOptions, PoolStats, Transport,
};

impl DraftDriver for SpecDriver {
    type Factory = AtomicU64;
    type Pool = Pool;
    type Connection = Connection;

    fn create_pool(
        next_id: &AtomicU64,
        options: &Arguments,
        events: Events,
    ) -> Result<Pool, Error> {
        let options = PoolOptions {
            id: next_id.fetch_add(1, Ordering::Relaxed),
            first_connection_id: 0,
            wait_queue_size: options.get("waitQueueSize")?.filter(|size| *size > 0),
            // The draft's pools fill up when created, and find stale connections when asked for one.
            background_interval: None,
            transport: Transport::InMemory,
            ..pool_options(options)?
        };
        let pool = Pool::new(NOWHERE, options, move |event, pool| {
            if let Some(event) = draft_event(event, pool) {
                events.record(event);
            }
        });
        pool.ready();
        pool.warm_up();
        Ok(pool)
    }

    fn acquire(pool: &Pool) -> Result<Connection, Error> {
        pool.check_out().map_err(|error| draft_error(&error, pool))
    }

    fn release(pool: &Pool, connection: Connection, force: bool) -> Result<(), Error> {
        let released = if force { pool.discard(connection) } else { pool.check_in(connection) };
        released.map_err(|error| draft_error(&error, pool))
    }

    fn clear(pool: &Pool) -> Result<(), Error> {
        pool.invalidate();
        Ok(())
    }

    fn close(pool: &Pool) -> Result<(), Error> {
        pool.close();
        Ok(())
    }

    fn describe_pool(pool: &Pool) -> Value {
        pool_json(&pool.stats())
    }

    fn describe_connection(connection: &Connection) -> Value {
        connection_json(connection.info())
    }
}

fn pool_json(pool: &PoolStats) -> Value {
    json!({
        "id": pool.id,
        "address": pool.address,
        "generation": pool.generation,
        "totalConnectionCount": pool.total,
        "availableConnectionCount": pool.available,
    })
}

fn connection_json(connection: ConnectionInfo) -> Value {
    json!({ "id": connection.id, "generation": connection.generation })
}

fn draft_error(error: &PoolError, pool: &Pool) -> Error {
    // The draft says "acquire" and "release" where the pool says "check out" and "check in".
    let message = error
        .to_string()
        .replace("check out", "acquire")
        .replace("checking out", "acquiring")
        .replace("check in", "release");
    let PoolStats { id, address, .. } = pool.stats();
    let draft = Error::new(message).with("id", id).with("address", address);
    match error {
        PoolError::Closed => draft.with_code(20950),
        PoolError::WaitQueueFull => draft.with_code(20951),
        PoolError::WaitQueueTimeout => draft.with_code(20952),
        PoolError::ForeignConnection(id) => draft.with_code(20953).with("connectionId", *id),
        PoolError::Paused | PoolError::Handshake(_) => draft,
    }
}

fn draft_event(event: pool::Event<'_>, pool: &PoolStats) -> Option<Event> {
    use pool::Event::*;
    let (event_type, connection) = match event {
        PoolCreated(_) => (EventType::PoolCreated, None),
        PoolCleared { .. } => (EventType::PoolCleared, None),
        PoolClosed => (EventType::PoolClosed, None),
        QueueEntered => (EventType::QueueEntered, None),
        CheckOutFailed(PoolError::WaitQueueFull, _) => (EventType::QueueFull, None),
        CheckOutFailed(PoolError::WaitQueueTimeout, _) => (EventType::QueueTimeout, None),
        CheckedOut(info, _) => (EventType::Acquired, Some(info)),
        CheckedIn(info) => (EventType::Released, Some(info)),
        ConnectionCreated(info) => (EventType::ConnectionCreated, Some(info)),
        ConnectionClosed(info, _) => (EventType::ConnectionDestroyed, Some(info)),
        // The draft has no such events.
        PoolReady | ConnectionReady(..) | CheckOutStarted | CheckOutFailed(..) => return None,
    };
    let event = event_type.of(pool_json(pool));
    Some(match connection {
        Some(info) => event.with("connection", connection_json(info)),
        None => event,
    })
}
