//! What generated tests call.

mod conclude;
mod currency;
mod function;
#[cfg(feature = "server")]
mod loaded;
mod module;
mod suite;

pub use currency::check_currency;
pub use function::{hand_back, run_function, run_in_harness, take_case};
#[cfg(feature = "server")]
pub use loaded::Loaded;
pub(crate) use module::Run;
pub use module::{Runner, run_module};
pub(crate) use suite::case_path;
pub use suite::{Origin, Suite};
