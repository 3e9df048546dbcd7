//! What generated tests call, whatever runs their cases.

mod choice;
mod conclude;
mod coverage;
mod function;
mod observe;
mod premise;
mod record;
pub(crate) mod report;
mod staleness;
mod suite;

#[cfg(feature = "server")]
pub(crate) use choice::HOW_TO_CHOOSE;
pub use choice::offer_choice;
#[cfg(feature = "runners")]
pub(crate) use conclude::conclude;
pub use function::run_function;
pub use premise::Premise;
#[cfg(feature = "server")]
pub(crate) use record::record_ignored;
pub use staleness::check_staleness;
#[cfg(feature = "runners")]
pub(crate) use staleness::fail_as_stale;
pub use suite::{KnownFile, Origin, Suite};

#[cfg(test)]
mod tests;
