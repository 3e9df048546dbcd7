//! Servers that a test starts for itself, with settings that `cargo spec` does not offer.

use std::ffi::OsString;
use std::net::SocketAddr;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use spec_runtime::__private::Admin;

use crate::paths::MONGOD;

/// Polls until `is_done`.
#[track_caller]
pub fn wait_until(mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() {
        assert!(start.elapsed() < Duration::from_secs(600), "it never happened");
        thread::sleep(Duration::from_millis(10));
    }
}

/// Whether a fail point is on at the server that `admin` talks to.
pub fn is_on(admin: &Admin, fail_point: &str) -> bool {
    let name = format!("failpoint.{fail_point}");
    admin.run("admin", json!({ "getParameter": 1, &name: 1 })).unwrap()[&name]["mode"]["$numberInt"]
        != "0"
}

/// A `mongod` on loopback, which is killed when this is dropped.
pub struct Mongod {
    _process: spec_runtime_cli::Process,
    _folder: tempfile::TempDir,
    /// Its port.
    pub port: u16,
    /// Its `host:port`.
    pub address: String,
    /// A connection to it.
    pub admin: Admin,
}

impl Mongod {
    /// Starts one with further `arguments`.
    pub fn start(arguments: &str) -> Self {
        Self::start_at(None, arguments)
    }

    /// Starts one at a loopback `address`, or else on a free port.
    pub fn start_at(address: Option<SocketAddr>, arguments: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let arguments: Vec<_> = arguments.split_whitespace().map(OsString::from).collect();
        let mut process = spec_runtime_cli::Process::spawn(
            &MONGOD,
            spec_runtime_cli::Role::Server,
            &folder.path().join("data"),
            address,
            &arguments,
        )
        .unwrap();
        wait_until(|| process.check_running().map(|()| process.is_listening()).unwrap());
        let (port, address) = (process.address().port(), process.address().to_string());
        let admin = Admin::connect(&format!("mongodb://{address}")).unwrap();
        Self { _process: process, _folder: folder, port, address, admin }
    }

    /// Starts a replica set, and gives its members with the primary first.
    pub fn replica_set<const N: usize>() -> [Self; N] {
        let members = [(); N].map(|()| Self::start("--replSet own --oplogSize 64"));
        let member = |(id, member): (usize, &Self)| json!({ "_id": id, "host": member.address });
        let listed: Value = members.iter().enumerate().map(member).collect();
        members[0].ask(json!({ "replSetInitiate": { "_id": "own", "members": listed } }));
        wait_until(|| members[1..].iter().all(|member| member.hello()["secondary"] == true));
        members[0].step_up();
        members
    }

    /// Runs an `admin` command, which must succeed.
    pub fn ask(&self, command: Value) -> Value {
        self.admin.run("admin", command).unwrap()
    }

    fn hello(&self) -> Value {
        self.ask(json!({ "isMaster": 1 }))
    }

    /// Makes this member the primary.
    pub fn step_up(&self) {
        wait_until(|| {
            // It is refused until the member has caught up.
            let _ = self.admin.run("admin", json!({ "replSetStepUp": 1 }));
            self.hello()["ismaster"] == true
        });
    }

    /// A URI that names this server alone.
    pub fn uri(&self) -> String {
        format!("mongodb://{}/", self.address)
    }
}
