//! Servers that a test starts for itself, with settings that `cargo spec` does not offer.

use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use spec_runtime::__private::{Admin, remove_lock_file};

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
    process: Child,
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
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        Self::start_at("127.0.0.1", port, arguments)
    }

    /// Starts one on the loopback address `host`.
    pub fn start_at(host: &str, port: u16, arguments: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut process = Command::new(&*MONGOD)
            .args(["--bind_ip", host, "--port", &port.to_string(), "--nounixsocket"])
            .args(["--setParameter", "enableTestCommands=1"])
            .args(arguments.split_whitespace())
            .arg("--dbpath")
            .arg(folder.path())
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        let (address, mut admin) = (format!("{host}:{port}"), None);
        wait_until(|| {
            assert_eq!(process.try_wait().unwrap(), None, "mongod stopped");
            admin = Admin::connect(&format!("mongodb://{address}")).ok();
            admin.is_some()
        });
        Self { process, _folder: folder, port, address, admin: admin.unwrap() }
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

impl Drop for Mongod {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
        remove_lock_file(self.port);
    }
}
