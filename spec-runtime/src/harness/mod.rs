//! What generated tests call.

mod acquire;
mod case;
mod conclude;
mod currency;
mod function;
#[cfg(feature = "server")]
mod loaded;
mod module;
mod report;
mod suite;

pub use case::Case;
pub use currency::check_currency;
pub use function::{hand_back, run_function, run_in_harness, take_case};
#[cfg(feature = "server")]
pub use loaded::Loaded;
pub use module::run_module;
pub use suite::{Origin, Suite};
