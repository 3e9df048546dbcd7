//! Sets a case's fail points, and tells whether each one fired.

use std::time::Duration;

use serde_json::json;

use super::abandoned::{self, CUTS_WRITES_OFF};
use super::admin::Admin;
use super::held::{Armed, Server};
use super::note::Note;
use super::refusal::CommandError;
#[cfg(feature = "unified")]
use crate::mongodb::fixture::Kind;
use crate::mongodb::fixture::{Checked, Failure};
use crate::mongodb::matching::extended;
use crate::mongodb::server::fail_point::FailPoint;
use crate::threads::lock;

impl Server {
    /// Sets `fail_point` on the endpoint, from the runner's own client.
    pub(crate) fn set_fail_point(&self, fail_point: &FailPoint) -> Checked {
        self.set_fail_point_on(&self.admin()?, fail_point)
    }

    /// Sets `fail_point` on the server at `host`, or else on the leader, and gives its number among
    /// those that the test has set. No other thread of the test may be setting one.
    pub(crate) fn set_numbered_fail_point(
        &self,
        host: Option<&str>,
        fail_point: &FailPoint,
    ) -> Checked<usize> {
        let unknown = |host| {
            Failure::inconclusive(format!(
                "the deployment has no host {host:?}; it has {}",
                self.hosts().join(", ")
            ))
        };
        let admin = match host {
            Some(host) => self
                .0
                .deployment
                .at(host)
                .ok_or_else(|| unknown(host))?
                .map_err(Failure::inconclusive)?,
            None => self.admin()?,
        };
        let number = lock(&self.0.armed).len();
        self.set_fail_point_on(&admin, fail_point).map(|()| number)
    }

    /// Sends `off` to where fail point `number` was set, unless another has taken its place.
    pub(crate) fn switch_off(&self, number: usize, off: &FailPoint) -> Checked {
        let armed = lock(&self.0.armed);
        let servers =
            armed.get(number).filter(|armed| !armed.is_replaced).map(|armed| armed.servers.clone());
        drop(armed);
        servers.iter().flatten().try_for_each(|admin| self.set_fail_point_on(admin, off))
    }

    /// How often fail point `number` has fired, if the server tells.
    pub(crate) fn firings_of(&self, number: usize) -> Option<u64> {
        self.admin().ok()?;
        lock(&self.0.armed).get(number)?.firings()
    }

    /// Sets `fail_point` on the router at `address`, which the fixture's `session` is pinned to.
    #[cfg(feature = "unified")]
    pub(crate) fn set_targeted_fail_point(
        &self,
        session: &crate::mongodb::fixture::Field,
        address: &str,
        fail_point: &FailPoint,
    ) -> Checked {
        let deployment = &self.0.deployment;
        let unknown = || {
            let routers = [deployment.endpoint.address()]
                .into_iter()
                .chain(deployment.others.iter().map(String::as_str));
            session
                .fail(
                    Kind::Differs,
                    format!(
                        "is pinned to {address:?}, which is not a router that the runner can reach"
                    ),
                )
                .got_value(address)
                .note(format!(
                    "give `pinned_address` as one of: {}",
                    routers.collect::<Vec<_>>().join(", ")
                ))
        };
        let admin = deployment.at(address).ok_or_else(unknown)?.map_err(Failure::inconclusive)?;
        self.set_fail_point_on(&admin, fail_point)
    }

    fn set_fail_point_on(&self, admin: &Admin, fail_point: &FailPoint) -> Checked {
        self.arm(vec![admin.clone()], fail_point, || send(admin, fail_point, self.delay()?))
    }

    /// Sets `fail_point` on every server, for the runner's own ends. The report leaves it out.
    #[cfg(feature = "unified")]
    pub(crate) fn set_fail_point_everywhere(&self, fail_point: &FailPoint) -> Checked {
        let servers = self.0.deployment.everywhere().map_err(Failure::inconclusive)?;
        self.undoable(&notes(&servers, fail_point), || {
            servers.iter().try_for_each(|admin| send(admin, fail_point, Duration::ZERO))
        })
    }

    /// Has a driver `send` the command. That may go to any server, so it is undone on all.
    #[cfg(feature = "unified")]
    pub(crate) fn set_fail_point_by<T>(
        &self,
        fail_point: &FailPoint,
        send: impl FnOnce() -> Checked<T>,
    ) -> Checked<T> {
        let servers = self.0.deployment.everywhere().map_err(Failure::inconclusive)?;
        self.arm(servers, fail_point, send)
    }

    /// Sends `fail_point` for a driver that cannot, within [`set_fail_point_by`](Self::set_fail_point_by).
    #[cfg(feature = "unified")]
    pub(crate) fn send_fail_point(&self, fail_point: &FailPoint) -> Checked {
        send(&self.admin()?, fail_point, self.delay()?)
    }

    /// The failure of a driver's `error` in sending `fail_point`.
    #[cfg(feature = "unified")]
    pub(crate) fn fail_point_refused(
        fail_point: &FailPoint,
        error: &crate::mongodb::driver::Error,
    ) -> Failure {
        match error.0.server_errors.first() {
            Some(refusal) => CommandError { code: Some(refusal.code), message: error.to_string() }
                .into_fail_point_failure(&fail_point.field),
            None => error.unexpected(&fail_point.field),
        }
    }

    fn arm<T>(
        &self,
        servers: Vec<Admin>,
        fail_point: &FailPoint,
        send: impl FnOnce() -> Checked<T>,
    ) -> Checked<T> {
        let FailPoint { name, command, .. } = fail_point;
        if *name == CUTS_WRITES_OFF {
            self.await_writes_cut_off()?;
        }
        let entered_before = times_entered(&servers, name).ok();
        let sent = self.undoable(&notes(&servers, fail_point), send)?;
        let mut armed = lock(&self.0.armed);
        // This takes the place of an earlier one with its name.
        let has_same_servers = |earlier: &Armed| {
            earlier.servers.iter().map(Admin::address).eq(servers.iter().map(Admin::address))
        };
        for earlier in
            armed.iter_mut().filter(|earlier| earlier.name == *name && has_same_servers(earlier))
        {
            earlier.entered_after = earlier.entered_after.or(entered_before);
            earlier.is_replaced = true;
        }
        if command["mode"] != "off" {
            armed.push(Armed {
                name,
                servers,
                entered_before,
                entered_after: None,
                is_replaced: false,
            });
        }
        Ok(sent)
    }

    /// Waits until the servers have finished each write whose connection a fail point has closed.
    pub(crate) fn await_writes_cut_off(&self) -> Checked {
        let is_on = |armed: &&Armed| armed.name == CUTS_WRITES_OFF && !armed.is_replaced;
        let servers: Vec<_> = lock(&self.0.armed)
            .iter()
            .filter(is_on)
            .flat_map(|armed| armed.servers.clone())
            .collect();
        let are_routers = self.topology().has_routers();
        servers
            .iter()
            .try_for_each(|server| abandoned::wait(server, are_routers))
            .map_err(Failure::inconclusive)
    }

    /// Each fail point that the case set, in order, and how often it has fired if the server tells.
    pub(crate) fn firings(&self) -> Vec<(&'static str, Option<u64>)> {
        lock(&self.0.armed).iter().map(|armed| (armed.name, armed.firings())).collect()
    }

    /// The fail points that the case set and that never fired.
    pub(crate) fn idle_fail_points(&self) -> Vec<&'static str> {
        let firings = self.firings().into_iter();
        firings.filter(|(_, fired)| *fired == Some(0)).map(|(name, _)| name).collect()
    }
}

impl Armed {
    fn firings(&self) -> Option<u64> {
        let now = || times_entered(&self.servers, self.name).ok();
        self.entered_after.or_else(now)?.checked_sub(self.entered_before?)
    }
}

fn notes(servers: &[Admin], FailPoint { name, block, .. }: &FailPoint) -> Vec<Note> {
    let note = |admin: &Admin| Note::FailPoint {
        address: admin.address().to_owned(),
        name: (*name).to_owned(),
        block: *block,
    };
    servers.iter().map(note).collect()
}

fn send(admin: &Admin, fail_point: &FailPoint, delay: Duration) -> Checked {
    let reply = admin.run_delayed(delay, "admin", fail_point.command.clone());
    reply.map(drop).map_err(|error| error.into_fail_point_failure(&fail_point.field))
}

/// How often the fail point `name` has fired on `servers` since they started.
fn times_entered(servers: &[Admin], name: &str) -> Result<u64, CommandError> {
    let parameter = format!("failpoint.{name}");
    let on = |admin: &Admin| {
        let reply = admin.run("admin", json!({ "getParameter": 1, &parameter: 1 }))?;
        let times = extended::relaxed(&reply[&parameter]["timesEntered"]).as_u64();
        times.ok_or_else(|| CommandError::unanswered(format!("{parameter} has no count")))
    };
    servers.iter().map(on).sum()
}
