//! A test module inside the `mongodb` crate, for a session's private state.
//!
//! The rest of the adapter is that of examples/official-driver, which the unpacking script copies
//! in as `crate::adapter`, with `state` as its `session_state`.

use spec_runtime::unified::{SessionState, TransactionState as Spec};
use spec_runtime::{Error, spec_tests};

use super::{ClientSession, TransactionState};

// The files that have a case which looks into a session.
#[spec_tests(
    "unified/{sessions/driver-sessions-*,transactions/errors-client,valid-pass/poc-{sessions,transactions}}.yml",
    root = "${SPEC_UPSTREAM}"
)]
mod sessions {
    type Driver = crate::adapter::SpecDriver;
}

pub(crate) fn state(session: &ClientSession) -> Result<SessionState, Error> {
    if session.transaction.pinned_mongos().is_some() {
        return Err(Error::unsupported("naming the router that a session is pinned to"));
    }
    let mut state = SessionState::default();
    state.is_dirty = session.is_dirty();
    state.transaction = match session.transaction.state {
        TransactionState::None => Spec::None,
        TransactionState::Starting => Spec::Starting,
        TransactionState::InProgress => Spec::InProgress,
        TransactionState::Committed { .. } => Spec::Committed,
        TransactionState::Aborted => Spec::Aborted,
    };
    Ok(state)
}
