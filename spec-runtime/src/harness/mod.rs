//! What generated tests call.

#[cfg(feature = "runners")]
mod acquire;
mod conclude;
mod currency;
mod function;
#[cfg(feature = "server")]
mod loaded;
#[cfg(feature = "runners")]
mod module;
mod record;
mod report;
mod suite;

pub use currency::check_currency;
pub use function::run_function;
#[cfg(feature = "server")]
pub use loaded::{Loaded, LoadedFile};
#[cfg(feature = "runners")]
pub use module::run_module;
pub use suite::{Known, Origin, Suite};
