//! What a client still owes when an operation returns.
//!
//! A driver may finish its work from `Drop` or in the background. Its own events show what is
//! unfinished, so that is waited for, and a case in which nothing is owed does not wait at all.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::{Mutex, MutexGuard};

use serde_json::Value;

use super::expect::EventDeadline;
use super::log::Logged;
use super::scope::Scope;
use crate::mongodb::driver::{CommandStage, EventType};
use crate::mongodb::fixture::Checked;
use crate::mongodb::matching::extended::Number;
use crate::mongodb::matching::{Matcher, Policy, extended};
use crate::threads::lock;

/// A cursor's id on the server.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CursorId(i128);

impl CursorId {
    /// The id in `value`, unless it is the 0 of a cursor that has ended.
    fn of(value: &Value) -> Option<Self> {
        match extended::number(value)? {
            Number::Integer(id) if id != 0 => Some(Self(id)),
            _ => None,
        }
    }
}

pub(crate) struct PendingWork {
    scope: Scope,
    /// Behind a load balancer, cursors and transactions rightly keep their connections.
    pins_connections: bool,
    counts: Mutex<Counts>,
}

#[derive(Default)]
struct Counts {
    /// How much of the log is entered.
    entered: usize,
    /// Operations inside the driver. Each may rightly have a connection and a command.
    running: usize,
    /// Commands that have started and not ended.
    commands: usize,
    /// Check-outs that have neither failed nor been checked in.
    connections: usize,
    /// The cursors open on a server, each with the index of the event that opened it.
    cursors: BTreeMap<CursorId, usize>,
    /// The cursors that the fixture still holds. The driver owes a `killCursors` for the rest.
    kept: BTreeSet<CursorId>,
    /// The cursor of each `getMore` that has not ended.
    get_mores: VecDeque<Option<CursorId>>,
    /// Sessions that were ended in a transaction, and have sent no `abortTransaction`.
    aborts: usize,
    /// The `lsid` of each session whose last command was in a transaction. Behind a load balancer,
    /// such a session keeps its connection, even after a commit.
    transactions: Vec<Value>,
    /// The cursors that were opened in a transaction, and so share its connection.
    in_transaction: BTreeSet<CursorId>,
    /// Whether the last command to start was in a transaction.
    is_last_in_transaction: bool,
}

impl PendingWork {
    pub(crate) fn new(scope: &Scope, pins_connections: bool) -> Self {
        Self { scope: scope.clone(), pins_connections, counts: Mutex::default() }
    }

    /// Waits until nothing is owed. What does not come by the deadline is given up on: whether
    /// it should have come is for the fixture's expectations to judge.
    pub(crate) fn settle(&self) -> Checked {
        let deadline = EventDeadline::from_now();
        let is_clear = || self.counts().is_clear(self.pins_connections);
        while self.scope.wait_until(deadline.left(), || Ok(is_clear()))? {
            self.scope.wait_for_idle_tasks(deadline.left());
            if is_clear() {
                return Ok(());
            }
        }
        self.counts().write_off(self.pins_connections);
        Ok(())
    }

    /// Notes that the fixture holds the newest cursor opened since the log had `since` events.
    pub(crate) fn keep_cursor(&self, since: usize) -> Option<CursorId> {
        let mut counts = self.counts();
        let opened = counts.cursors.iter().filter(|(_, opened)| **opened >= since);
        let (&id, _) = opened.max_by_key(|(_, opened)| **opened)?;
        counts.kept.insert(id);
        Some(id)
    }

    /// The counts, brought up to date with the log.
    fn counts(&self) -> MutexGuard<'_, Counts> {
        let mut counts = lock(&self.counts);
        for logged in self.scope.events_from(counts.entered) {
            counts.enter(&logged);
        }
        counts
    }
}

#[cfg(feature = "unified")]
impl PendingWork {
    /// Runs an operation, and then settles. Meanwhile, what it holds is not owed to other threads.
    pub(crate) fn operation<T>(&self, run: impl FnOnce() -> Checked<T>) -> Checked<T> {
        self.counts().running += 1;
        let outcome = run();
        self.counts().running -= 1;
        let output = outcome?;
        self.settle().map(|()| output)
    }

    /// Notes that the fixture has let go of a cursor.
    pub(crate) fn release_cursor(&self, id: CursorId) {
        self.counts().kept.remove(&id);
    }

    /// Notes that the session `lsid` has no more need of its transaction's connection.
    pub(crate) fn unpin(&self, lsid: &Value) {
        self.counts().unpin(lsid);
    }

    /// Notes that a session is about to be ended in the middle of a transaction.
    pub(crate) fn expect_abort(&self) {
        self.counts().aborts += 1;
    }
}

impl Counts {
    fn enter(&mut self, Logged { index, event, .. }: &Logged) {
        self.entered = index + 1;
        let field = |name| event.fields.get(name).unwrap_or(&Value::Null);
        match event.as_command() {
            Some((CommandStage::Started, name)) => self.enter_command(name, field("command")),
            Some((stage, name)) => {
                self.commands = self.commands.saturating_sub(1);
                let iterated = if name == "getMore" { self.get_mores.pop_front() } else { None };
                match (CursorId::of(&field("reply")["cursor"]["id"]), iterated.flatten()) {
                    (Some(id), _) => {
                        self.cursors.entry(id).or_insert(*index);
                        self.in_transaction.extend(self.is_last_in_transaction.then_some(id));
                    }
                    (None, Some(id)) if stage == CommandStage::Succeeded => {
                        self.cursors.remove(&id);
                    }
                    (None, _) => {}
                }
            }
            None if EventType::CheckOutStarted.is(event) => self.connections += 1,
            None if EventType::CheckedIn.is(event) || EventType::CheckOutFailed.is(event) => {
                self.connections = self.connections.saturating_sub(1);
            }
            None => {}
        }
    }

    fn enter_command(&mut self, name: &str, command: &Value) {
        self.commands += 1;
        self.unpin(&command["lsid"]);
        self.is_last_in_transaction = command["autocommit"] == false;
        if self.is_last_in_transaction && name != "abortTransaction" {
            self.transactions.push(command["lsid"].clone());
        }
        match name {
            "getMore" => self.get_mores.push_back(CursorId::of(&command["getMore"])),
            "abortTransaction" => self.aborts = self.aborts.saturating_sub(1),
            "killCursors" => {
                let killed = command["cursors"].as_array().into_iter().flatten();
                for id in killed.filter_map(CursorId::of) {
                    self.cursors.remove(&id);
                }
            }
            _ => {}
        }
    }

    fn unpin(&mut self, lsid: &Value) {
        self.transactions.retain(|pinned| Matcher::new(Policy::Exact).check(pinned, lsid).is_err());
    }

    /// How many connections may rightly be checked out.
    fn connections_in_use(&self, pins_connections: bool) -> usize {
        let has_own = |id: &&CursorId| self.kept.contains(id) && !self.in_transaction.contains(id);
        let pinned = self.cursors.keys().filter(has_own).count() + self.transactions.len();
        self.running + if pins_connections { pinned } else { 0 }
    }

    fn is_clear(&self, pins_connections: bool) -> bool {
        self.commands <= self.running
            && self.connections <= self.connections_in_use(pins_connections)
            && self.aborts == 0
            && (self.running > 0 || self.cursors.keys().all(|id| self.kept.contains(id)))
    }

    fn write_off(&mut self, pins_connections: bool) {
        self.commands = self.commands.min(self.running);
        self.connections = self.connections.min(self.connections_in_use(pins_connections));
        self.aborts = 0;
        if self.running == 0 {
            self.cursors.retain(|id, _| self.kept.contains(id));
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::{Counts, CursorId};

    #[test]
    fn behind_a_balancer_only_a_pinned_connection_may_stay_out() {
        let out = || Counts { connections: 1, ..Counts::default() };
        assert!(!out().is_clear(true), "a late check-in is not awaited");

        let mut with_cursor = out();
        with_cursor.cursors.insert(CursorId(7), 0);
        with_cursor.kept.insert(CursorId(7));
        assert!(with_cursor.is_clear(true) && !with_cursor.is_clear(false));

        let (mut counts, lsid) = (out(), json!({ "id": 1 }));
        for (name, autocommit, is_pinned) in [
            ("insert", json!(false), true),
            ("commitTransaction", json!(false), true),
            ("find", json!(null), false),
            ("abortTransaction", json!(false), false),
        ] {
            counts.enter_command(name, &json!({ "lsid": lsid, "autocommit": autocommit }));
            counts.commands = 0;
            assert_eq!(counts.is_clear(true), is_pinned, "after {name}");
        }
    }
}
