//! MATCH: one engine, with a policy for each format.
//!
//! Both sides are Extended JSON, canonical or relaxed. Under every policy, numbers compare by
//! value across int32, int64 and double, and the order of keys does not matter.
//!
//! ```
//! use spec_runtime::{matching::matches, serde_json::json};
//!
//! let actual = json!({ "type": "ConnectionClosed", "connectionId": 1, "reason": "stale" });
//! assert!(matches(&json!({ "connectionId": 42 }), &actual).is_ok());
//!
//! let mismatch = matches(&json!({ "reason": "idle" }), &actual).unwrap_err();
//! assert_eq!(mismatch.path(), "reason");
//! ```

mod engine;
pub(crate) mod extended;
mod monitoring;
#[cfg(feature = "unified")]
pub(crate) mod operators;
mod policy;
pub(super) mod resolve;
pub(crate) mod spelling;

pub use engine::Matcher;
#[cfg(feature = "unified")]
pub(crate) use engine::Root;
pub use policy::Policy;
use serde_json::Value;

pub use crate::failure::Mismatch;

/// Asserts that `actual` MATCHES `expected`, as the CMAP and change stream formats define it.
pub fn matches(expected: &Value, actual: &Value) -> Result<(), Mismatch> {
    Matcher::new(Policy::Subset).check(expected, actual)
}
