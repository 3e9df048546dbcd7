//! Undoes what the notes in a lock say was done.

use std::time::Duration;

use serde_json::json;
use spec_planner::mongodb::server::Topology;

use super::admin::Admin;
use super::deployment::Deployment;
use super::lock::ServerLock;
use super::note::{self, Note};
use super::refusal::{COMMAND_NOT_FOUND, CommandError, FAIL_POINT_SET_FAILED, UNAUTHORIZED};
use super::uri::Uri;
use super::{rescue, socket};

/// There are no fail points, or none of that name, so none is on.
const NO_SUCH_FAIL_POINT: [i32; 2] = [COMMAND_NOT_FOUND, FAIL_POINT_SET_FAILED];
const INTERRUPTED: i32 = 11601;
/// `killAllSessions` may interrupt itself, and Atlas forbids it.
const KILL_MAY_FAIL: [i32; 2] = [INTERRUPTED, UNAUTHORIZED];

/// Undoes all that is pending. The notes stay, for the caller to forget if this succeeds.
pub(super) fn pending(lock: &mut ServerLock, deployment: &Deployment) -> Result<(), String> {
    let notes = lock.pending()?;
    let delay = note::delay(&notes);
    let undo = |note: &Note| match note {
        Note::FailPoint { address, name, .. } => {
            let undone = deployment.at(address).and_then(|admin| switch_off(&admin, name, delay));
            // A server's fail points end with its process.
            let is_other = deployment.others.iter().any(|other| socket::are_same(other, address));
            undone.or_else(|error| {
                if is_other && socket::has_stopped(address) { Ok(()) } else { Err(error) }
            })
        }
        Note::Transactions => end_transactions(deployment),
    };
    // Each is tried, even after one has failed.
    notes.iter().map(undo).collect::<Vec<_>>().into_iter().collect()
}

pub(super) fn switch_off(admin: &Admin, name: &str, delay: Duration) -> Result<(), String> {
    let command = json!({ "configureFailPoint": name, "mode": "off" });
    unless_harmless(admin.run_delayed(delay, "admin", command), &NO_SUCH_FAIL_POINT).map_err(
        |error| {
            format!("could not switch off the fail point {name} on {}: {error}", admin.address())
        },
    )
}

fn end_transactions(deployment: &Deployment) -> Result<(), String> {
    let servers = match deployment.topology {
        Topology::Sharded | Topology::LoadBalanced => deployment.everywhere()?,
        _ => vec![deployment.primary()?],
    };
    servers.iter().try_for_each(|admin| {
        unless_harmless(admin.run("admin", json!({ "killAllSessions": [] })), &KILL_MAY_FAIL)
            .map_err(|error| format!("could not end open transactions: {error}"))
    })
}

fn unless_harmless<T>(reply: Result<T, CommandError>, codes: &[i32]) -> Result<(), CommandError> {
    match reply {
        Err(error) if !error.code.is_some_and(|code| codes.contains(&code)) => Err(error),
        _ => Ok(()),
    }
}

/// Tries to switch off the fail points of a killed run before any handshake, which they may block.
/// [`pending`] follows, and is the one that reports failure.
pub(super) fn before_connecting(
    lock: &mut ServerLock,
    uri: &Uri,
    hosts: &[String],
) -> Result<(), String> {
    for note in lock.pending()? {
        if let Note::FailPoint { name, .. } = note {
            hosts.iter().for_each(|host| drop(rescue::switch_off(uri, host, &name)));
        }
    }
    Ok(())
}
