//! What passes between a runner and a driver's adapter, in every format.

mod arguments;
mod error;
mod event;
mod fields;
mod pool_event;
#[cfg(feature = "unified")]
mod telemetry;
#[cfg(any(feature = "sdam", feature = "unified"))]
mod topology_event;

pub use arguments::Arguments;
pub use error::Error;
#[cfg(feature = "unified")]
pub(crate) use error::ServerError;
#[cfg(feature = "server")]
pub(crate) use event::CommandStage;
pub use event::Event;
pub use pool_event::EventType;
#[cfg(feature = "unified")]
pub use telemetry::{LogComponent, LogLevel};
#[cfg(any(feature = "sdam", feature = "unified"))]
pub use topology_event::TopologyEventType;
