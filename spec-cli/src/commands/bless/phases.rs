//! The order in which a known file is brought up to date.

use super::error::BlessError;

/// Removing an entry can uncover a wider one that is wrong too, so one round is not always enough.
const MAX_ROUNDS: usize = 5;

#[derive(Clone, Copy)]
pub(super) enum Phase {
    /// Entries follow their renamed tests.
    Move,
    /// Failures are added, and passes removed.
    Update,
}

/// Goes through the phases until the tests agree with the files. `take` acts on the tests' current results,
/// and says whether it changed anything.
pub(super) fn settle(
    mut take: impl FnMut(Phase) -> Result<bool, BlessError>,
) -> Result<(), BlessError> {
    for _ in 0..MAX_ROUNDS {
        let moved = take(Phase::Move)?;
        if !take(Phase::Update)? && !moved {
            return Ok(());
        }
    }
    Err(BlessError::NeverSettles(MAX_ROUNDS))
}
