//! The order in which a known file is brought up to date.

use crate::output::Result;

/// Removing an entry can uncover a wider one that is wrong too, so one round is not always enough.
const MAX_ROUNDS: usize = 5;

#[derive(Clone, Copy)]
pub(super) enum Step {
    /// Entries follow their renamed tests.
    Move,
    /// Failures are added, and passes removed.
    Update,
}

/// Takes steps until the tests agree with the files. `take` acts on the tests' current results,
/// and says whether it changed anything.
pub(super) fn settle(mut take: impl FnMut(Step) -> Result<bool>) -> Result {
    for _ in 0..MAX_ROUNDS {
        let moved = take(Step::Move)?;
        if !take(Step::Update)? && !moved {
            return Ok(());
        }
    }
    Err(format!(
        "the results still changed after {MAX_ROUNDS} rounds; `skip` each flaky case among those listed, with its reason"
    ))
}
