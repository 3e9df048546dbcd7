//! A test module inside the `mongodb` crate, for a session's private state.
//!
//! The rest of the adapter is that of examples/official-driver, which the unpacking script copies
//! in as `crate::adapter`, with `state` as its `session_state`.

use spec_runtime::unified::{SessionState, TransactionState as Spec};
use spec_runtime::{Error, spec_tests};

use super::{ClientSession, TransactionState};
use crate::sdam::public::ServerInfo;
use crate::selection_criteria::SelectionCriteria;

// The files that have a case which looks into a session.
#[spec_tests(
    "unified/{sessions/driver-sessions-*,transactions/{errors-client,mongos-*,pin-mongos},valid-pass/poc-{sessions,transactions*}}.yml",
    root = "${SPEC_UPSTREAM}",
    known = "known.yml",
    timeout = "60s",
    skip_operations("bulkWrite" = "the driver has no bulkWrite on a collection")
)]
mod sessions {
    type Driver = crate::adapter::SpecDriver;
}

pub(crate) fn state(session: &ClientSession) -> Result<SessionState, Error> {
    let mut state = SessionState::default();
    state.is_dirty = session.is_dirty();
    state.pinned_address = pinned_address(session)?;
    state.transaction = match session.transaction.state {
        TransactionState::None => Spec::None,
        TransactionState::Starting => Spec::Starting,
        TransactionState::InProgress => Spec::InProgress,
        TransactionState::Committed { .. } => Spec::Committed,
        TransactionState::Aborted => Spec::Aborted,
    };
    Ok(state)
}

/// The driver keeps a pin as a predicate, so each of its routers is tried on that.
fn pinned_address(session: &ClientSession) -> Result<Option<String>, Error> {
    let is_pinned_to = match session.transaction.pinned_mongos() {
        None if session.transaction.pinned_connection().is_some() => {
            return Err(Error::unsupported("naming the router behind a pinned connection"));
        }
        None => return Ok(None),
        Some(SelectionCriteria::Predicate(predicate)) => predicate,
        Some(other) => panic!("the adapter does not know the pin {other:?}"),
    };
    let topology = session.client().topology_description();
    let router =
        topology.servers.values().find(|server| is_pinned_to(&ServerInfo::new_borrowed(server)));
    Ok(Some(router.expect("the session is pinned to one of its routers").address.to_string()))
}
