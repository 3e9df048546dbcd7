//! Waits for commands that a server is still running although their client has given up on them.
//!
//! Such a command could otherwise write after its fail point has gone off, while the outcome is
//! read, or during the next case.

use std::collections::BTreeSet;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::admin::{APP_NAME, Admin, COMMAND_TIMEOUT};
use super::deployment::Deployment;
use super::note::Note;
use super::refusal::{CommandError, UNAUTHORIZED};

/// This fail point closes the connection in the middle of a write, and the server goes on: it
/// commits the write, or tries a failed batch again one document at a time.
pub(super) const CUTS_WRITES_OFF: &str = "onPrimaryTransactionalWrite";

/// No command waits for another to end.
const POLL_INTERVAL: Duration = Duration::from_millis(1);

/// Waits for the writes that a fail point in `notes` has cut off, which must all meet that fail point.
pub(super) fn before_switching_off(
    deployment: &Deployment,
    notes: &BTreeSet<Note>,
) -> Result<(), String> {
    let cuts_off =
        |note: &Note| matches!(note, Note::FailPoint { name, .. } if name == CUTS_WRITES_OFF);
    if notes.iter().any(cuts_off) { wait_everywhere(deployment) } else { Ok(()) }
}

/// Waits for the commands that a fail point in `notes` held up for longer than their clients waited.
pub(super) fn after_switching_off(
    deployment: &Deployment,
    notes: &BTreeSet<Note>,
) -> Result<(), String> {
    let is_fail_point = |note: &Note| matches!(note, Note::FailPoint { .. });
    if notes.iter().any(is_fail_point) { wait_everywhere(deployment) } else { Ok(()) }
}

fn wait_everywhere(deployment: &Deployment) -> Result<(), String> {
    let are_routers = deployment.topology.has_routers();
    deployment.everywhere()?.iter().try_for_each(|server| wait(server, are_routers))
}

/// Waits until each command that `server` is running now has ended, but for reads and heartbeats.
pub(super) fn wait(server: &Admin, is_router: bool) -> Result<(), String> {
    let (address, start) = (server.address(), Instant::now());
    let list = || {
        running(server, is_router)
            .map_err(|error| format!("could not ask {address} what it is running: {error}"))
    };
    let mut awaited = list()?;
    while let Some(first) = awaited.first() {
        if start.elapsed() > COMMAND_TIMEOUT {
            return Err(format!(
                "{address} is still running a command on {} after {COMMAND_TIMEOUT:?}",
                first["ns"]
            ));
        }
        thread::sleep(POLL_INTERVAL);
        let now = list()?;
        awaited.retain(|command| now.iter().any(|other| other["opid"] == command["opid"]));
    }
    Ok(())
}

fn running(server: &Admin, is_router: bool) -> Result<Vec<Value>, CommandError> {
    let absent = json!({ "$exists": false });
    let filter = json!({
        "active": true, "connectionId": { "$exists": true }, "appName": { "$ne": APP_NAME },
        "op": { "$nin": ["query", "getmore", "none"] },
        "command.hello": absent, "command.isMaster": absent, "command.ismaster": absent,
    });
    let of_users = |all: bool| {
        if is_router {
            let own = json!({ "$currentOp": { "localOps": true, "allUsers": all } });
            let pipeline = json!([own, { "$match": filter }]);
            return server.run_to_end(
                "admin",
                json!({ "aggregate": 1, "pipeline": pipeline, "cursor": {} }),
            );
        }
        // A fail point that is still on may refuse `aggregate`.
        let command = json!({ "currentOp": 1, "$ownOps": !all, "$and": [filter] });
        Ok(server.run("admin", command)?["inprog"].as_array().cloned().unwrap_or_default())
    };
    of_users(true).or_else(|error| {
        if error.code == Some(UNAUTHORIZED) { of_users(false) } else { Err(error) }
    })
}
