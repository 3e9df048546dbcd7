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

use std::fmt;

pub use engine::Matcher;
#[cfg(feature = "unified")]
pub(crate) use engine::Root;
use serde_json::Value;
use spec_core::ValuePath;

/// Asserts that `actual` MATCHES `expected`, as the CMAP and change stream formats define it.
pub fn matches(expected: &Value, actual: &Value) -> Result<(), Mismatch> {
    Matcher::new(Policy::Subset).check(expected, actual)
}

/// What may differ between the two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// Extra keys and longer arrays anywhere. `42` and `"42"` stand for anything but null.
    Subset,
    /// Nothing.
    Exact,
    /// For command events. Extra keys at the top of `command` and `reply`, and in a reply's
    /// `cursor` and errors. Cursor ids of `42` must equal each other and be above 0, an error's
    /// `code: 42` above 0, and its `errmsg: ""` not empty.
    CommandMonitoring,
    /// Extra keys in the root document only, and the `$$` operators.
    #[cfg(feature = "unified")]
    Unified,
}

/// The first place where two values do not match.
#[derive(Clone, Debug)]
pub struct Mismatch(pub(crate) Box<Difference>);

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub(crate) path: ValuePath,
    /// What is wrong, worded to follow the path.
    pub(crate) problem: String,
    pub(crate) expected: Value,
    pub(crate) actual: Option<Value>,
}

impl Mismatch {
    /// The path within the expected value, such as `events[3].reason`.
    pub fn path(&self) -> String {
        self.0.path.to_string()
    }

    /// What was expected there.
    pub fn expected(&self) -> &Value {
        &self.0.expected
    }

    /// What was there, if anything.
    pub fn actual(&self) -> Option<&Value> {
        self.0.actual.as_ref()
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Difference { path, problem, expected, actual } = &*self.0;
        write!(f, "{path} {problem}: expected {expected}")?;
        actual.as_ref().map_or(Ok(()), |actual| write!(f, ", actual {actual}"))
    }
}

impl std::error::Error for Mismatch {}
