//! One case at a time on a deployment, across threads, processes and checkouts.
//!
//! There is a lock file for each address of each member, and a case holds them all. So whoever
//! holds one of them can greet that member, and learn of the rest, without disturbing any case.
//! The system releases the files however their holder dies. Their content is what it has yet to undo.

use std::collections::BTreeSet;
use std::fs;

use super::fence::{self, Fence};
use super::lock_file::{LockFile, Reservation, path};
use super::note::Note;
use super::{seen, socket};

pub(super) struct ServerLock {
    hosts: Vec<String>,
    /// The lock file of each host, locked exclusively.
    own: Vec<LockFile>,
    /// Older releases lock a file for each port. Sharing it keeps them out, and lets other hosts in.
    by_port: Vec<LockFile>,
    /// Fields are dropped in order, so whoever takes the reservation next finds the lock files free.
    reservation: Option<Reservation>,
}

impl ServerLock {
    /// Waits for every one of `hosts`. Everyone takes the files in one order, so nobody deadlocks.
    pub(super) fn acquire(hosts: &[String]) -> Result<Self, String> {
        let ports: BTreeSet<u16> =
            hosts.iter().filter_map(|host| host.rsplit(':').next()?.parse().ok()).collect();
        let by_port = ports.iter().map(|port| LockFile::take(&port.to_string(), false));
        let by_port = by_port.collect::<Result<_, _>>()?;
        let own = keys(hosts).into_iter().map(|key| take_alone(&key));
        Ok(Self {
            hosts: hosts.to_vec(),
            by_port,
            reservation: None,
            own: own.collect::<Result<_, _>>()?,
        })
    }

    pub(super) fn keep(&mut self, reservation: Reservation) {
        self.reservation = Some(reservation);
    }

    pub(super) fn covers(&self, hosts: &[String]) -> bool {
        hosts.iter().all(|host| self.hosts.contains(host))
            || keys(hosts).iter().all(|key| self.own.iter().any(|file| file.path == path(key)))
    }

    /// Waits as well for the server process `id`, which others may know by an unrelated address.
    pub(super) fn add_process(&mut self, id: &str) -> Result<(), String> {
        self.add(&format!("process-{id}"))
    }

    /// Waits as well for the sharded cluster `id`, which others may reach through other routers.
    /// Every holder takes this file last.
    pub(super) fn add_cluster(&mut self, id: &str) -> Result<(), String> {
        self.add(&format!("cluster-{id}"))
    }

    fn add(&mut self, key: &str) -> Result<(), String> {
        take_alone(key).map(|file| self.own.push(file))
    }

    /// Keeps every later holder out, on account of `test`, until the fences are dropped.
    pub(super) fn fence(&self, test: &str) -> Result<Vec<Fence>, String> {
        self.own.iter().map(|file| Fence::raise(&file.path, test)).collect()
    }

    /// Notes that the processes `up` are so, and gives those that this run had found up before.
    pub(super) fn exchange_seen(&self, up: &BTreeSet<String>) -> Result<BTreeSet<String>, String> {
        seen::exchange(&self.own[0].path, up)
    }

    pub(super) fn remember(&mut self, note: &Note) -> Result<(), String> {
        self.own.iter_mut().try_for_each(|file| file.append(note))
    }

    /// The undo notes of this holder, or of an earlier holder that was killed.
    pub(super) fn pending(&mut self) -> Result<BTreeSet<Note>, String> {
        let mut notes = BTreeSet::new();
        for file in &mut self.own {
            notes.extend(file.notes()?);
        }
        for file in &mut self.by_port {
            notes.extend(file.notes()?.into_iter().filter(|note| concerns(note, &self.hosts)));
        }
        Ok(notes)
    }

    pub(super) fn forget_all(&mut self) -> Result<(), String> {
        self.own.iter_mut().try_for_each(LockFile::clear)?;
        for file in &mut self.by_port {
            let (done, foreign): (Vec<_>, Vec<_>) =
                file.notes()?.into_iter().partition(|note| concerns(note, &self.hosts));
            if !done.is_empty() {
                file.clear()?;
                foreign.iter().try_for_each(|note| file.append(note))?;
            }
        }
        Ok(())
    }
}

#[cfg(unix)]
impl Drop for ServerLock {
    fn drop(&mut self) {
        self.own.iter().for_each(LockFile::remove_if_empty);
    }
}

fn take_alone(key: &str) -> Result<LockFile, String> {
    let file = LockFile::take(key, true)?;
    fence::wait_until_down(&file.path).map(|()| file)
}

/// Removes the lock files of a server on loopback that is gone for good.
pub fn remove_lock_file(port: u16) {
    let own = path(&format!("127.0.0.1:{port}"));
    let seat = path(&format!("seat-127.0.0.1:{port}"));
    for file in [path(&port.to_string()), fence::path(&own), seen::path(&own), own, seat] {
        // There is none if no case ran.
        let _ = fs::remove_file(file);
    }
}

/// Whether a note in a file by port is about one of `hosts`, and not another host with that port.
fn concerns(note: &Note, hosts: &[String]) -> bool {
    match note {
        Note::FailPoint { address, .. } => hosts.iter().any(|host| socket::are_same(host, address)),
        Note::Transactions => true,
    }
}

/// Every address of every host, or its name if it has none here.
fn keys(hosts: &[String]) -> BTreeSet<String> {
    let addresses = |host: &String| match &socket::resolve(host)[..] {
        [] => vec![host.to_lowercase()],
        sockets => sockets.iter().map(ToString::to_string).collect(),
    };
    hosts.iter().flat_map(addresses).collect()
}
