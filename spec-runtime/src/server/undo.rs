//! Changes to a server that must not outlive their case.

use std::time::Duration;

use serde_json::{Value, json};

use super::admin::{self, Admin};
use super::lock::ServerLock;
use super::uri::Uri;

/// There are no fail points, or none of that name, so none is on: CommandNotFound, FailPointSetFailed.
const NO_SUCH_FAIL_POINT: [i32; 2] = [59, 192];
/// `killAllSessions` may interrupt itself, and Atlas forbids it: Interrupted, Unauthorized.
const KILL_MAY_FAIL: [i32; 2] = [11601, 13];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Undo {
    FailPoint {
        address: String,
        name: String,
        /// Its `blockTimeMS`.
        block: Duration,
    },
    Transactions,
}

impl Undo {
    /// How much later than usual the server may answer: it changes a fail point only once every
    /// command that is blocked in it has come out, even one whose client has gone.
    pub(super) fn delay(&self) -> Duration {
        match self {
            Self::FailPoint { block, .. } => *block,
            Self::Transactions => Duration::ZERO,
        }
    }

    pub(super) fn to_json(&self) -> Value {
        match self {
            Self::FailPoint { address, name, block } => {
                json!({ "failPoint": name, "address": address, "blockMS": block.as_millis() })
            }
            Self::Transactions => json!({ "transactions": true }),
        }
    }

    pub(super) fn from_json(line: &str) -> Option<Self> {
        let entry: Value = serde_json::from_str(line).ok()?;
        let text = |key: &str| entry[key].as_str().map(str::to_owned);
        let block = Duration::from_millis(entry["blockMS"].as_u64().unwrap_or(0));
        let fail_point =
            || Some(Self::FailPoint { address: text("address")?, name: text("failPoint")?, block });
        if entry["transactions"] == true { Some(Self::Transactions) } else { fail_point() }
    }

    pub(super) fn apply(&self, uri: &Uri, admin: &Admin) -> Result<(), String> {
        let (what, result, harmless) = match self {
            Self::FailPoint { address, name, block } => {
                // A killed run may have known this server by another name.
                let address = uri
                    .hosts
                    .iter()
                    .find(|host| *host == address)
                    .map_or(admin.address(), String::as_str);
                (
                    format!("switch off the fail point {name}"),
                    admin.run_at(uri, address, switch_off(name), *block),
                    NO_SUCH_FAIL_POINT,
                )
            }
            Self::Transactions => (
                "end open transactions".to_owned(),
                admin.run("admin", json!({ "killAllSessions": [] })),
                KILL_MAY_FAIL,
            ),
        };
        match result {
            Err(error) if !error.code.is_some_and(|code| harmless.contains(&code)) => {
                Err(format!("could not {what}: {error}"))
            }
            _ => Ok(()),
        }
    }
}

fn switch_off(name: &str) -> Value {
    json!({ "configureFailPoint": name, "mode": "off" })
}

/// Undoes all that is pending. What fails stays written down, for the next holder to try.
pub(super) fn all(lock: &mut ServerLock, uri: &Uri, admin: &Admin) -> Result<(), String> {
    let mut pending = Vec::from_iter(lock.pending()?);
    // One fail point may have been set several times, and the first to be undone waits for them all.
    pending.sort_by_key(|undo| std::cmp::Reverse(undo.delay()));
    let outcomes: Vec<_> = pending.iter().map(|undo| undo.apply(uri, admin)).collect();
    outcomes.into_iter().collect::<Result<(), _>>()?;
    lock.forget_all()
}

/// Tries to switch off the fail points of a killed run before any handshake, which they may block.
/// [`all`] follows, and is the one that reports failure.
pub(super) fn before_connecting(lock: &mut ServerLock, uri: &Uri) -> Result<(), String> {
    for undo in lock.pending()? {
        if let Undo::FailPoint { name, .. } = undo {
            uri.hosts
                .iter()
                .for_each(|host| drop(admin::send_without_handshake(host, switch_off(&name))));
        }
    }
    Ok(())
}
