//! Starts the processes of one deployment, and owns them with their folder.

use std::ffi::OsString;
use std::net::SocketAddr;
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::json;

use super::access::Access;
use super::error::{Result, ServerError};
use super::parameter::{ONLY_FOR_CLIENTS, SET_PARAMETER, Shares};
use super::plan::Plan;
use super::process::{Process, Role};
use crate::system::error::cannot;
use crate::system::scratch::Scratch;
use crate::system::signals;
use crate::system::watchdog::Watchdog;

const STAGE_TIMEOUT: Duration = Duration::from_secs(120);

/// The processes, their data and their secrets are gone once this is dropped.
pub(super) struct Launcher {
    pub(super) access: Access,
    parameters: Shares,
    /// Of deployments that start together, only one says what is being waited for.
    shows_progress: bool,
    // The last three are dropped in this order.
    processes: Vec<Process>,
    watchdog: Watchdog,
    folder: Scratch,
}

impl Launcher {
    pub(super) fn new(plan: &Plan, parameters: Shares, shows_progress: bool) -> Result<Self> {
        let folder = Scratch::new().map_err(cannot("make a folder for the servers"))?;
        Ok(Self {
            access: Access::new(plan, folder.path())?,
            parameters,
            shows_progress,
            processes: Vec::new(),
            watchdog: Watchdog::start(folder.path())
                .map_err(cannot("start the servers' watchdog"))?,
            folder,
        })
    }

    /// Starts a process, and gives the address at which it will listen.
    pub(super) fn spawn(
        &mut self,
        program: &Path,
        role: Role,
        arguments: &[&str],
    ) -> Result<SocketAddr> {
        let folder = self.folder.path().join(self.processes.len().to_string());
        let Shares { mongod, routers, .. } = &self.parameters;
        let users = if role == Role::Router { routers } else { mongod }.iter();
        let users = users.flat_map(|own| [SET_PARAMETER.into(), own.to_string().into()]);
        let arguments: Vec<_> = arguments
            .iter()
            .map(OsString::from)
            .chain(self.access.arguments())
            .chain(users)
            .collect();
        let process = Process::spawn(program, role, &folder, None, &arguments)?;
        self.watchdog.guard(process.id()).map_err(cannot("reach the servers' watchdog"))?;
        let address = process.address();
        self.processes.push(process);
        Ok(address)
    }

    /// Sets the parameter that the `members` of a replica set could not be started with, if there is one.
    pub(super) fn set_late_parameter(&self, members: &[SocketAddr]) -> Result {
        let command = json!({ "setParameter": 1, ONLY_FOR_CLIENTS: true });
        let mut members = members.iter().filter(|_| self.parameters.requires_api_version_later);
        members.try_for_each(|member| self.access.connect(*member)?.run(command.clone()).map(drop))
    }

    /// Fails, with the end of its log, if a process has stopped.
    pub(super) fn check_running(&mut self) -> Result {
        self.processes.iter_mut().try_for_each(Process::check_running)
    }

    pub(super) fn wait_until_listening(
        &mut self,
        goal: &'static str,
        servers: &[SocketAddr],
    ) -> Result {
        self.wait(goal, |own| {
            servers.iter().copied().find(|server| !own.process(*server).is_listening())
        })
    }

    /// Waits for `server` to reach `goal`. If it never does, the error has its log.
    pub(super) fn wait_for(
        &mut self,
        goal: &'static str,
        server: SocketAddr,
        is_reached: impl Fn() -> bool,
    ) -> Result {
        self.wait(goal, |_| (!is_reached()).then_some(server))
    }

    /// Waits until `laggard` finds no server that has yet to reach `goal`.
    fn wait(
        &mut self,
        goal: &'static str,
        laggard: impl Fn(&Self) -> Option<SocketAddr>,
    ) -> Result {
        if self.shows_progress {
            eprintln!("{:>12} for {goal}", "Waiting");
        }
        let start = Instant::now();
        signals::poll(|| {
            self.check_running()?;
            match laggard(self).map(|server| self.process(server)) {
                None => Ok(Some(())),
                Some(_) if start.elapsed() < STAGE_TIMEOUT => Ok(None),
                Some(process) => Err(ServerError::TimedOut {
                    goal,
                    limit: STAGE_TIMEOUT,
                    name: process.role.name(),
                    log: process.end_of_log(),
                }),
            }
        })
    }

    fn process(&self, address: SocketAddr) -> &Process {
        let found = self.processes.iter().find(|process| process.address() == address);
        found.expect("each address comes from `spawn`")
    }
}
