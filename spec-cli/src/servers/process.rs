//! One `mongod` or `mongos` process on loopback.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use spec_runtime::__private::remove_lock_file;

use super::error::{Result, ServerError};
use super::parameter::{SET_PARAMETER, without_overridden};
use crate::system::error::cannot;
use crate::system::open_files;

/// How many lines of a log an error shows.
const LOG_LINES: usize = 8;
/// What upstream's CI gives every `mongod`. Without these, a change stream waits ten seconds for
/// news of a quiet server, and a transaction gives up on a lock after 5 ms.
const MONGOD_PARAMETERS: [&str; 2] =
    ["periodicNoopIntervalSecs=1", "maxTransactionLockRequestTimeoutMillis=25"];

/// The part that a process plays in its deployment.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A standalone, or a member of a replica set that is no part of a cluster.
    Server,
    /// The `mongod` that holds a cluster's configuration.
    ConfigServer,
    /// A member of a cluster's shard.
    ShardMember,
    /// A `mongos`.
    Router,
}

impl Role {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Server => "mongod",
            Self::ConfigServer => "the config server",
            Self::ShardMember => "the shard's mongod",
            Self::Router => "mongos",
        }
    }
}

/// The process is gone once this is dropped.
pub struct Process {
    child: Child,
    pub(super) role: Role,
    address: SocketAddr,
    log: PathBuf,
}

impl Process {
    /// Starts a process that keeps its log and any data in the new `folder`, on a free port unless
    /// given an `address`.
    pub fn spawn(
        program: &Path,
        role: Role,
        folder: &Path,
        address: Option<SocketAddr>,
        arguments: &[OsString],
    ) -> Result<Self> {
        let log = folder.join("server.log");
        let open_log = || {
            fs::create_dir(folder)?;
            let file = File::create(&log)?;
            io::Result::Ok((file.try_clone()?, file))
        };
        let (stdout, stderr) = open_log().map_err(cannot("make a folder for a server"))?;
        let address = address.map_or_else(free_address, Ok)?;
        let mut command = Command::new(program);
        command.args([
            "--bind_ip",
            &address.ip().to_string(),
            "--port",
            &address.port().to_string(),
        ]);
        if role != Role::Router {
            command.arg("--dbpath").arg(folder);
        }
        let usual = MONGOD_PARAMETERS.iter().filter(|_| role != Role::Router);
        let usual = usual.chain(&["enableTestCommands=1"]).flat_map(|own| [SET_PARAMETER, own]);
        command.args(without_overridden(usual.map(Into::into).chain(arguments.to_vec()).collect()));
        if cfg!(unix) {
            command.arg("--nounixsocket");
        }
        command.stdin(Stdio::null()).stdout(stdout).stderr(stderr);
        let child = open_files::with_most(|| command.spawn())
            .map_err(|cause| ServerError::CannotStart { program: program.to_owned(), cause })?;
        Ok(Self { child, role, address, log })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub(super) fn id(&self) -> u32 {
        self.child.id()
    }

    /// Only its own log can prove this, since another process may have taken the port first.
    pub fn is_listening(&self) -> bool {
        self.log().to_lowercase().contains("waiting for connections")
    }

    fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.log).unwrap_or_default()).into_owned()
    }

    /// Fails, with the end of its log, if the process has stopped.
    pub fn check_running(&mut self) -> Result {
        match self.child.try_wait().map_err(cannot("wait for a server"))? {
            None => Ok(()),
            Some(status) => {
                Err(ServerError::Stopped { name: self.role.name(), status, log: self.end_of_log() })
            }
        }
    }

    pub(super) fn end_of_log(&self) -> String {
        let log = self.log();
        // An orderly shutdown buries its cause under lines of severity "I".
        let mut lines: Vec<_> = log.lines().filter(|line| !line.contains(r#""s":"I""#)).collect();
        if lines.is_empty() {
            lines = log.lines().collect();
        }
        lines[lines.len().saturating_sub(LOG_LINES)..].join("\n")
    }
}

/// A port that is free, and that this process has not given to a server that is still starting.
pub(super) fn free_address() -> Result<SocketAddr> {
    Ok(listen_on_free_port()?.local_addr().map_err(cannot("find a free port"))?)
}

pub(super) fn listen_on_free_port() -> Result<TcpListener> {
    static GIVEN: Mutex<Vec<SocketAddr>> = Mutex::new(Vec::new());
    let mut given = GIVEN.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    loop {
        let listener =
            TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).map_err(cannot("find a free port"))?;
        let address = listener.local_addr().map_err(cannot("find a free port"))?;
        if !given.contains(&address) {
            given.push(address);
            return Ok(listener);
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if it has stopped already.
        let _ = self.child.kill();
        let _ = self.child.wait();
        remove_lock_file(self.address.port());
    }
}
