//! The thread that closes perished connections and keeps the pool at its minimum size.

use std::time::Duration;

use super::check_out::Locked;
use super::{Shared, State, Status};

impl Shared {
    pub(super) fn run_in_background(&self, interval: Duration) {
        let mut state = self.lock();
        loop {
            let is_resting = |state: &mut State| !state.run_due && state.status != Status::Closed;
            state = self
                .changed
                .wait_timeout_while(state, interval, is_resting)
                .expect("no thread panics while it holds the pool")
                .0;
            if state.status == Status::Closed {
                return;
            }
            state.run_due = false;
            state.prune();
            self.changed.notify_all();
            state = self.populate(state);
        }
    }

    pub(super) fn populate<'a>(&'a self, mut state: Locked<'a>) -> Locked<'a> {
        while state.status == Status::Ready
            && state.total < state.options.min_size
            && state.may_create()
        {
            let outcome;
            (state, outcome) = self.establish(state);
            // A failure has been published, and has paused the pool.
            if let Ok(connection) = outcome {
                match state.perished(&connection) {
                    Some(reason) => state.destroy(connection.info, reason),
                    None => state.available.push(connection),
                }
            }
        }
        state
    }
}

impl State {
    fn prune(&mut self) {
        while let Some((index, reason)) = self
            .available
            .iter()
            .enumerate()
            .find_map(|(index, connection)| Some((index, self.perished(connection)?)))
        {
            let connection = self.available.remove(index);
            self.destroy(connection.info, reason);
        }
    }
}
