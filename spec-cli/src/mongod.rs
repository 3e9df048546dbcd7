//! A throwaway `mongod` on loopback.

use std::fs::{self, File};
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;
use spec_core::server::Topology;
use spec_runtime::__private::{Admin, remove_lock_file};
use tempfile::TempDir;

use crate::output::Result;
use crate::signals;

const START_TIMEOUT: Duration = Duration::from_secs(60);
const SET_NAME: &str = "spec";
const LOG_FILE: &str = "mongod.log";

/// The server and its data are gone once this is dropped.
pub(crate) struct Mongod {
    process: Child,
    port: u16,
    topology: Topology,
    folder: TempDir,
    started: Instant,
}

impl Mongod {
    pub(crate) fn start(program: &Path, topology: Topology) -> Result<Self> {
        let mut mongod = Self::spawn(program, topology)?;
        // Its own log is the proof that the port is its, and not another's that took it first.
        mongod.wait_until("listen", |mongod| {
            mongod.log().to_lowercase().contains("waiting for connections")
        })?;
        let admin = Admin::connect(&format!("mongodb://{}", mongod.address()))?;
        if topology == Topology::ReplicaSet {
            // Nothing here has to survive a crash, so a majority write need not wait for the disk.
            let config = json!({ "_id": SET_NAME, "members": [{ "_id": 0, "host": mongod.address() }], "writeConcernMajorityJournalDefault": false });
            admin
                .run("admin", json!({ "replSetInitiate": config }))
                .map_err(|error| format!("cannot initiate the replica set: {error}"))?;
            let is_primary = |_: &Self| {
                admin
                    .run("admin", json!({ "isMaster": 1 }))
                    .is_ok_and(|hello| hello["ismaster"] == true)
            };
            mongod.wait_until("become primary", is_primary)?;
        }
        // From 5.0, each dropped collection's files stay open for five minutes, and a long suite
        // would run out of them. Older servers have no such parameter.
        let _ = admin
            .run("admin", json!({ "setParameter": 1, "minSnapshotHistoryWindowInSeconds": 10 }));
        Ok(mongod)
    }

    fn spawn(program: &Path, topology: Topology) -> Result<Self> {
        let prepare = || {
            let folder = tempfile::Builder::new().prefix("cargo-spec-").tempdir()?;
            let log = File::create(folder.path().join(LOG_FILE))?;
            let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
            std::io::Result::Ok((folder, log.try_clone()?, log, port))
        };
        let (folder, stdout, stderr, port) = prepare()
            .map_err(|error| format!("cannot make a folder and find a port for mongod: {error}"))?;
        let mut command = Command::new(program);
        command
            .args(["--bind_ip", "127.0.0.1", "--port", &port.to_string(), "--dbpath"])
            .arg(folder.path());
        command.args(["--setParameter", "enableTestCommands=1"]);
        if cfg!(unix) {
            command.arg("--nounixsocket");
        }
        if topology == Topology::ReplicaSet {
            command.args(["--replSet", SET_NAME, "--oplogSize", "128"]);
        }
        let process = command.stdin(Stdio::null()).stdout(stdout).stderr(stderr).spawn().map_err(|error| {
            format!(
                "cannot start {}: {error}\n\
                 Put mongod on PATH, name it with --mongod, or set MONGODB_URI to a running server.",
                program.display()
            )
        })?;
        Ok(Self { process, port, topology, folder, started: Instant::now() })
    }

    fn address(&self) -> String {
        format!("127.0.0.1:{}", self.port)
    }

    pub(crate) fn uri(&self) -> String {
        let options = if self.topology == Topology::ReplicaSet {
            format!("?replicaSet={SET_NAME}")
        } else {
            String::new()
        };
        format!("mongodb://{}/{options}", self.address())
    }

    fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.folder.path().join(LOG_FILE)).unwrap_or_default())
            .into_owned()
    }

    /// Fails, with the end of its log, if the server has stopped.
    pub(crate) fn check_running(&mut self) -> Result {
        match self.process.try_wait() {
            Ok(None) => Ok(()),
            Ok(Some(status)) => Err(self.with_log(&format!("mongod stopped ({status})"))),
            Err(error) => Err(format!("cannot wait for mongod: {error}")),
        }
    }

    fn wait_until(&mut self, goal: &str, is_reached: impl Fn(&Self) -> bool) -> Result {
        signals::poll(|| {
            self.check_running()?;
            if self.started.elapsed() > START_TIMEOUT {
                return Err(
                    self.with_log(&format!("mongod did not {goal} within {START_TIMEOUT:?}"))
                );
            }
            Ok(is_reached(self).then_some(()))
        })
    }

    fn with_log(&self, problem: &str) -> String {
        let log = self.log();
        // An orderly shutdown buries its cause under lines of severity "I".
        let lines: Vec<_> = log.lines().filter(|line| !line.contains(r#""s":"I""#)).collect();
        format!("{problem}; its log ends:\n{}", lines[lines.len().saturating_sub(8)..].join("\n"))
    }
}

impl Drop for Mongod {
    fn drop(&mut self) {
        // Both fail only if it has stopped already.
        let _ = self.process.kill();
        let _ = self.process.wait();
        remove_lock_file(self.port);
    }
}
