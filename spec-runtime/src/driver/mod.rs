//! What passes between a runner and a driver's adapter, in every format.

mod arguments;
#[cfg(feature = "server")]
mod client;
mod error;
mod event;

pub use arguments::Arguments;
#[cfg(feature = "server")]
pub use client::{ClientDriver, ClientSetup};
pub use error::Error;
#[cfg(feature = "server")]
pub(crate) use event::CommandStage;
pub use event::{Event, Events};
