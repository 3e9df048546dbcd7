//! Makes a replica set out of `mongod` processes.

use std::net::SocketAddr;
use std::path::Path;

use serde_json::{Value, json};

use super::error::Result;
use super::launcher::Launcher;
use super::process::Role;

pub(super) struct ReplicaSet {
    pub(super) name: &'static str,
    /// The first becomes the primary.
    pub(super) members: Vec<SocketAddr>,
    role: Role,
}

impl ReplicaSet {
    /// Starts the members, and does not wait for them.
    pub(super) fn spawn(
        launcher: &mut Launcher,
        mongod: &Path,
        role: Role,
        size: u8,
    ) -> Result<Self> {
        let (name, own): (_, &[&str]) = match role {
            Role::ConfigServer => ("config", &["--configsvr"]),
            Role::ShardMember => ("shard", &["--shardsvr"]),
            _ => ("spec", &[]),
        };
        let arguments = [&["--replSet", name, "--oplogSize", "128"], own].concat();
        let members =
            (0..size).map(|_| launcher.spawn(mongod, role, &arguments)).collect::<Result<_>>()?;
        Ok(Self { name, members, role })
    }

    /// The set as `--configdb` and `addShard` name it.
    pub(super) fn seed_list(&self) -> String {
        let members: Vec<_> = self.members.iter().map(SocketAddr::to_string).collect();
        format!("{}/{}", self.name, members.join(","))
    }

    /// Makes a set of the first member alone, which elects itself at once.
    pub(super) fn initiate(&self, launcher: &mut Launcher) -> Result {
        let (listening, elected) = match self.role {
            Role::ConfigServer => ("the config server to listen", "the config server's election"),
            Role::ShardMember => ("the shard to listen", "the shard's primary"),
            _ => ("mongod to listen", "a primary"),
        };
        launcher.wait_until_listening(listening, &self.members)?;
        let first = launcher.access.connect_anonymously(self.members[0])?;
        first.run(json!({ "replSetInitiate": self.config(1) }))?;
        let is_primary =
            || first.run(json!({ "isMaster": 1 })).is_ok_and(|hello| hello["ismaster"] == true);
        launcher.wait_for(elected, self.members[0], is_primary)
    }

    /// Gives an initiated set its user and its other members.
    pub(super) fn complete(&self, launcher: &mut Launcher) -> Result {
        launcher.access.create_user(self.members[0])?;
        if self.members.len() > 1 {
            self.add_other_members(launcher)?;
        }
        self.members.iter().try_for_each(|member| shorten_history(launcher, *member))
    }

    /// The configuration of a set of the first `size` members.
    fn config(&self, size: usize) -> Value {
        let member = |(id, member): (usize, &SocketAddr)| json!({ "_id": id, "host": member });
        let mut config = json!({
            "_id": self.name,
            "version": size,
            "members": self.members[..size].iter().enumerate().map(member).collect::<Value>(),
            "settings": { "heartbeatIntervalMillis": 500 },
        });
        match self.role {
            Role::ConfigServer => config["configsvr"] = true.into(),
            // Nothing here has to survive a crash, so a majority write need not wait for the disk.
            // A config server refuses this setting.
            _ => config["writeConcernMajorityJournalDefault"] = false.into(),
        }
        config
    }

    fn add_other_members(&self, launcher: &mut Launcher) -> Result {
        let (primary, size) = (self.members[0], self.members.len());
        let admin = launcher.access.connect(primary)?;
        // Without `force`, members can only be added one at a time.
        admin.run(json!({ "replSetReconfig": self.config(size), "force": true }))?;
        launcher.wait_for("the other members to copy the primary", primary, || {
            let status = admin.run(json!({ "replSetGetStatus": 1 })).unwrap_or_default();
            let members = || status["members"].as_array().into_iter().flatten();
            let count = |state| members().filter(|member| member["stateStr"] == state).count();
            count("PRIMARY") == 1 && count("SECONDARY") == size - 1
        })?;
        // A secondary starts to follow only a primary that is ahead of it. Until one has been, a
        // command that waits for a majority and writes nothing would stall.
        let concern = json!({ "w": size, "wtimeout": 2000 });
        let write = json!({ "insert": "cargo_spec", "documents": [{}], "writeConcern": concern });
        launcher
            .wait_for("a write to reach every member", primary, || admin.run(write.clone()).is_ok())
    }
}

/// From 5.0, each dropped collection's files stay open for five minutes, and a long suite would run
/// out of open files.
pub(super) fn shorten_history(launcher: &Launcher, server: SocketAddr) -> Result {
    let shorter = json!({ "setParameter": 1, "minSnapshotHistoryWindowInSeconds": 10 });
    // Older servers have no such parameter.
    let _ = launcher.access.connect(server)?.run(shorter);
    Ok(())
}
