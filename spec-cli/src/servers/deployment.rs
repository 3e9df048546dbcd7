//! Makes a standalone or a replica set out of `mongod` processes.

use std::ffi::OsString;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use spec_planner::mongodb::server::Topology;
use spec_runtime::__private::Admin;
use tempfile::TempDir;

use super::mongod::Mongod;
use super::secrets::{self, Certificates};
use crate::args::ServerOptions;
use crate::system::output::Result;
use crate::system::signals;

const STAGE_TIMEOUT: Duration = Duration::from_secs(120);
const SET_NAME: &str = "spec";
const USER: &str = "spec";

/// Starts all the deployments that `options` ask for, side by side.
pub(crate) fn start(options: &ServerOptions) -> Result<Vec<Deployment>> {
    if options.topology == Some(Topology::Single)
        && options.members.is_some_and(|members| members > 1)
    {
        return Err("a standalone has one member; remove --members or --topology".to_owned());
    }
    signals::catch()?;
    thread::scope(|scope| {
        let starting: Vec<_> = (0..options.servers.unwrap_or(1))
            .map(|index| scope.spawn(move || Deployment::start(options, index == 0)))
            .collect();
        starting
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

/// Its servers, their data and its secrets are gone once this is dropped.
pub(crate) struct Deployment {
    members: Vec<Mongod>,
    is_replica_set: bool,
    /// The user and password with their `@`, or nothing.
    credentials: String,
    tls_options: Option<String>,
    /// Of deployments that start together, one says what is being waited for.
    speaks: bool,
    /// It is last, so that it is removed after the servers have stopped.
    folder: TempDir,
}

impl Deployment {
    fn start(options: &ServerOptions, speaks: bool) -> Result<Self> {
        let mut folder = tempfile::Builder::new();
        #[cfg(unix)]
        folder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let mut own = Self {
            members: Vec::new(),
            is_replica_set: options.topology != Some(Topology::Single),
            credentials: String::new(),
            tls_options: None,
            speaks,
            folder: folder
                .prefix("cargo-spec-")
                .tempdir()
                .map_err(|error| format!("cannot make a folder for mongod: {error}"))?,
        };
        let (program, arguments) =
            (options.mongod.as_deref().unwrap_or(Path::new("mongod")), own.arguments(options)?);
        for index in 0..options.members.unwrap_or(1) {
            own.members.push(Mongod::spawn(
                program,
                &own.folder.path().join(index.to_string()),
                None,
                &arguments,
            )?);
        }
        own.wait_for("mongod to listen", |own| own.members.iter().all(Mongod::is_listening))?;
        if own.is_replica_set {
            // A set of one elects itself at once, and until there is a user no more can be asked.
            let admin = own.admin(0)?;
            command(&admin, json!({ "replSetInitiate": own.config(1) }))?;
            own.wait_for("a primary", |_| hello(&admin)["ismaster"] == true)?;
        }
        if options.auth {
            let password = secrets::fresh()?;
            command(
                &own.admin(0)?,
                json!({ "createUser": USER, "pwd": password, "roles": ["root"] }),
            )?;
            own.credentials = format!("{USER}:{password}@");
        }
        if own.members.len() > 1 {
            own.add_other_members()?;
        }
        for index in 0..own.members.len() {
            // From 5.0, each dropped collection's files stay open for five minutes, and a long suite
            // would run out of them. Older servers have no such parameter.
            let _ = command(
                &own.admin(index)?,
                json!({ "setParameter": 1, "minSnapshotHistoryWindowInSeconds": 10 }),
            );
        }
        Ok(own)
    }

    /// The arguments of each member. This writes the files that they name.
    fn arguments(&mut self, options: &ServerOptions) -> Result<Vec<OsString>> {
        let mut words: Vec<OsString> = Vec::new();
        if self.is_replica_set {
            words.extend(["--replSet", SET_NAME, "--oplogSize", "128"].map(Into::into));
        }
        if options.auth {
            let key = secrets::write_private(self.folder.path().join("key"), &secrets::fresh()?)?;
            // The least that the server allows, since unoptimised tests compute each iteration.
            words.extend(
                ["--auth", "--setParameter", "scramSHA256IterationCount=5000", "--keyFile"]
                    .map(Into::into),
            );
            words.push(key.into());
        }
        if options.tls {
            let Certificates { authority, server } = Certificates::write(self.folder.path())?;
            self.tls_options = Some(format!(
                "tls=true&tlsCAFile={}",
                utf8_percent_encode(&authority.to_string_lossy(), NON_ALPHANUMERIC)
            ));
            words.extend(
                ["--tlsMode", "requireTLS", "--tlsAllowConnectionsWithoutCertificates"]
                    .map(Into::into),
            );
            words.extend([
                "--tlsCAFile".into(),
                authority.into(),
                "--tlsCertificateKeyFile".into(),
                server.into(),
            ]);
        }
        Ok(words)
    }

    /// The configuration of a set of the first `size` members.
    fn config(&self, size: usize) -> Value {
        let member =
            |(id, member): (usize, &Mongod)| json!({ "_id": id, "host": member.address() });
        json!({
            "_id": SET_NAME,
            "version": size,
            "members": self.members[..size].iter().enumerate().map(member).collect::<Value>(),
            "settings": { "heartbeatIntervalMillis": 500 },
            // Nothing here has to survive a crash, so a majority write need not wait for the disk.
            "writeConcernMajorityJournalDefault": false,
        })
    }

    fn add_other_members(&mut self) -> Result {
        let (admin, size) = (self.admin(0)?, self.members.len());
        // Without `force`, members can only be added one at a time.
        command(&admin, json!({ "replSetReconfig": self.config(size), "force": true }))?;
        self.wait_for("the other members to copy the primary", |_| {
            let status = command(&admin, json!({ "replSetGetStatus": 1 })).unwrap_or_default();
            let count = |state| {
                status["members"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .filter(|member| member["stateStr"] == state)
                    .count()
            };
            count("PRIMARY") == 1 && count("SECONDARY") == size - 1
        })?;
        // A secondary starts to follow only a primary that is ahead of it. Until one has been, a
        // command that waits for a majority and writes nothing would stall.
        let concern = json!({ "w": size, "wtimeout": 2000 });
        let write = json!({ "insert": "cargo_spec", "documents": [{}], "writeConcern": concern });
        self.wait_for("a write to reach every member", |_| command(&admin, write.clone()).is_ok())
    }

    pub(crate) fn uri(&self) -> String {
        self.uri_of(&self.members, self.is_replica_set.then(|| format!("replicaSet={SET_NAME}")))
    }

    fn uri_of(&self, members: &[Mongod], option: Option<String>) -> String {
        let hosts: Vec<_> = members.iter().map(|member| member.address().to_string()).collect();
        let options: Vec<_> = option.into_iter().chain(self.tls_options.clone()).collect();
        let mark = if options.is_empty() { "" } else { "?" };
        format!("mongodb://{}{}/{mark}{}", self.credentials, hosts.join(","), options.join("&"))
    }

    fn admin(&self, member: usize) -> Result<Admin> {
        Admin::connect(&self.uri_of(&self.members[member..=member], None))
    }

    pub(crate) fn check_running(&mut self) -> Result {
        self.members.iter_mut().try_for_each(Mongod::check_running)
    }

    fn wait_for(&mut self, goal: &str, is_reached: impl Fn(&Self) -> bool) -> Result {
        if self.speaks {
            eprintln!("{:>12} for {goal}", "Waiting");
        }
        let start = Instant::now();
        signals::poll(|| {
            self.check_running()?;
            if start.elapsed() > STAGE_TIMEOUT {
                return Err(self.members[0]
                    .with_log(&format!("gave up waiting for {goal} after {STAGE_TIMEOUT:?}")));
            }
            Ok(is_reached(self).then_some(()))
        })
    }
}

/// An error names the command and does not quote it, since it may hold a password.
fn command(admin: &Admin, command: Value) -> Result<Value> {
    let name =
        command.as_object().and_then(|command| command.keys().next()).cloned().unwrap_or_default();
    admin.run("admin", command).map_err(|error| format!("{name} failed: {error}"))
}

fn hello(admin: &Admin) -> Value {
    command(admin, json!({ "isMaster": 1 })).unwrap_or_default()
}
