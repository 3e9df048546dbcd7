//! Undoes what the notes in a lock say was done.

use std::collections::BTreeSet;
use std::time::Duration;

use serde_json::json;
use spec_planner::mongodb::server::Topology;

use super::admin::Admin;
use super::balancers::MAX_REPEATS;
use super::deployment::Deployment;
use super::lock::ServerLock;
use super::note::{self, Note};
use super::refusal::{COMMAND_NOT_FOUND, CommandError, INVALID_OPTIONS, UNAUTHORIZED};
use super::uri::Uri;
use super::{rescue, socket};

/// The fail point that nearly every case uses.
const COMMON_FAIL_POINT: &str = "failCommand";
const INTERRUPTED: i32 = 11601;
/// `killAllSessions` may interrupt itself, and Atlas forbids it.
const KILL_MAY_FAIL: [i32; 2] = [INTERRUPTED, UNAUTHORIZED];

/// Undoes all that is pending. The notes stay, for the caller to forget if this succeeds.
pub(super) fn pending(lock: &mut ServerLock, deployment: &Deployment) -> Result<(), String> {
    let notes = lock.pending()?;
    let delay = note::delay(&notes);
    let undo = |note: &Note| match note {
        Note::FailPoint { name, .. } if deployment.topology == Topology::LoadBalanced => {
            switch_off_behind_balancers(deployment, name, delay)
        }
        Note::FailPoint { address, name, .. } => {
            // Another run may know the endpoint by an unrelated address.
            let admin = deployment.at(address).unwrap_or_else(|| Ok(deployment.endpoint.clone()));
            let undone = admin.and_then(|admin| switch_off(&admin, name, delay));
            // A server's fail points end with its process.
            let is_other = deployment.others.iter().any(|other| socket::are_same(other, address));
            undone.or_else(|error| {
                if is_other && socket::has_stopped(address) { Ok(()) } else { Err(error) }
            })
        }
        Note::Transactions => end_transactions(deployment),
    };
    // Every note is tried, even after an earlier one has failed.
    notes.iter().map(undo).collect::<Vec<_>>().into_iter().collect()
}

fn switch_off(admin: &Admin, name: &str, delay: Duration) -> Result<(), String> {
    let command = json!({ "configureFailPoint": name, "mode": "off" });
    match admin.run_delayed(delay, "admin", command) {
        Ok(_) => Ok(()),
        // A server without test commands has no fail points.
        Err(error) if error.code == Some(COMMAND_NOT_FOUND) => Ok(()),
        Err(error) if error.code.is_some() && lacks_fail_point(admin, name) => Ok(()),
        Err(error) => Err(format!(
            "could not switch off the fail point {name} on {}: {error}",
            admin.address()
        )),
    }
}

/// Each fail point is also a parameter. Versions refuse an unknown fail point with different codes,
/// but an unknown parameter always with the same one.
fn lacks_fail_point(admin: &Admin, name: &str) -> bool {
    let parameter = json!({ "getParameter": 1, format!("failpoint.{name}"): 1 });
    admin.run("admin", parameter).is_err_and(|error| error.code == Some(INVALID_OPTIONS))
}

/// Nothing tells which router a balancer gave the fail point to, so it is switched off on all.
fn switch_off_behind_balancers(
    deployment: &Deployment,
    name: &str,
    delay: Duration,
) -> Result<(), String> {
    let routers = deployment.everywhere()?;
    let outcomes: Vec<_> = routers.iter().map(|admin| switch_off(admin, name, delay)).collect();
    let reached: BTreeSet<_> = routers.iter().map(Admin::last_router).collect();
    if reached.len() == routers.len() && outcomes.iter().all(Result::is_ok) {
        return Ok(());
    }
    // A connection was lost, and its replacement may lead to another router.
    deployment
        .balancers
        .uris()
        .chain([&deployment.uri])
        .for_each(|balancer| rescue_behind(balancer, name));
    switch_off(&deployment.endpoint, name, delay)?;
    deployment.find_balanced_routers()?.iter().try_for_each(|admin| switch_off(admin, name, delay))
}

/// Switches `failCommand` off on every server. A run that was killed on another machine, or in
/// another container, may have left it on, and it left no note here.
pub(super) fn strays(deployment: &Deployment) {
    let servers = deployment.everywhere().or_else(|_| {
        for other in &deployment.others {
            // The fail point may be what refuses the handshake.
            let _ = rescue::switch_off(&deployment.uri, other, COMMON_FAIL_POINT);
        }
        deployment.everywhere()
    });
    for admin in servers.unwrap_or_else(|_| vec![deployment.endpoint.clone()]) {
        // A user who may not set fail points can still run the cases that have none.
        let _ = switch_off(&admin, COMMON_FAIL_POINT, Duration::ZERO);
    }
}

fn end_transactions(deployment: &Deployment) -> Result<(), String> {
    let has_routers = deployment.topology.has_routers();
    let servers = if has_routers { deployment.everywhere()? } else { vec![deployment.primary()?] };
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
    for name in pending_fail_points(lock)? {
        hosts.iter().for_each(|host| drop(rescue::switch_off(uri, host, &name)));
    }
    Ok(())
}

/// Does what [`before_connecting`] does, on every router behind `balancers`.
pub(super) fn before_connecting_to_balancers<'a>(
    lock: &mut ServerLock,
    balancers: impl Iterator<Item = &'a Uri>,
) -> Result<(), String> {
    let names = pending_fail_points(lock)?;
    balancers.for_each(|balancer| names.iter().for_each(|name| rescue_behind(balancer, name)));
    Ok(())
}

fn pending_fail_points(lock: &mut ServerLock) -> Result<BTreeSet<String>, String> {
    let name = |note| if let Note::FailPoint { name, .. } = note { Some(name) } else { None };
    Ok(lock.pending()?.into_iter().filter_map(name).collect())
}

/// With no handshake there is no `serviceId`, so this connects often enough to meet every router.
fn rescue_behind(balancer: &Uri, name: &str) {
    let _ =
        (0..MAX_REPEATS).try_for_each(|_| rescue::switch_off(balancer, &balancer.hosts[0], name));
}
