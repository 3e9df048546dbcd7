//! Adapts the driver to `spec-runtime`: one trait, and one file, for each format.

mod cmap;
mod cmap_draft;
mod selection;

use std::time::Duration;

use spec_runtime::{Arguments, Error};

use crate::pool::PoolOptions;

/// The `Driver` for CMAP, draft CMAP and server selection suites.
#[derive(Debug)]
pub struct SpecDriver;

/// The address of a pool that has no server.
const NOWHERE: &str = "in-memory:27017";

/// The pool options that both CMAP formats have. In each, 0 means "no limit".
fn pool_options(options: &Arguments) -> Result<PoolOptions, Error> {
    let defaults = PoolOptions::default();
    let millis = |name| Ok(options.get(name)?.filter(|ms| *ms > 0).map(Duration::from_millis));
    Ok(PoolOptions {
        max_size: options.get("maxPoolSize")?.or(defaults.max_size).filter(|size| *size > 0),
        min_size: options.get("minPoolSize")?.unwrap_or(defaults.min_size),
        max_idle_time: millis("maxIdleTimeMS")?,
        wait_queue_timeout: millis("waitQueueTimeoutMS")?,
        ..defaults
    })
}
