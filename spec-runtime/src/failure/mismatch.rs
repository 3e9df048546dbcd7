//! Where and how two values differ.

use std::fmt;

use serde_json::Value;
use spec_core::ValuePath;

use super::answer::Kind;

/// The first place where two values do not match.
#[derive(Clone)]
pub struct Mismatch(pub(crate) Box<Difference>);

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub(crate) path: ValuePath,
    /// What is wrong, worded to follow the path.
    pub(crate) problem: String,
    pub(crate) kind: Kind,
    /// The key of `actual` that was not expected.
    pub(crate) extra_key: Option<String>,
    /// Whether the type of a number is at fault, which `show` leaves out.
    pub(crate) is_about_type: bool,
    pub(crate) expected: Value,
    pub(crate) actual: Option<Value>,
    /// Writes either value for a report.
    pub(crate) show: fn(&Value) -> String,
}

impl Mismatch {
    /// The path within the expected value, such as `events[3].reason`.
    pub fn path(&self) -> String {
        self.0.path.to_string()
    }

    /// The value that was expected at the path.
    pub fn expected(&self) -> &Value {
        &self.0.expected
    }

    /// The value that was found at the path, if there was one.
    pub fn actual(&self) -> Option<&Value> {
        self.0.actual.as_ref()
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Difference { path, problem, expected, actual, .. } = &*self.0;
        write!(f, "{path} {problem}: expected {expected}")?;
        actual.as_ref().map_or(Ok(()), |actual| write!(f, ", actual {actual}"))
    }
}

/// This is what a test that unwraps or returns a mismatch prints, so it reads as the message does.
impl fmt::Debug for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Mismatch {}
