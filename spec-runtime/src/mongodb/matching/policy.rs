//! The rules that a format matches by.

/// The ways in which an actual value may differ from the expected one and still match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// Extra keys and longer arrays anywhere. `42` and `"42"` stand for anything but null.
    Subset,
    /// Nothing.
    Exact,
    /// For command events. Extra keys at the top of `command` and `reply`, and in a reply's
    /// `cursor` and errors. Cursor ids of `42` must equal each other and be above 0, an error's
    /// `code: 42` above 0, and its `errmsg: ""` longer than one character.
    CommandMonitoring,
    /// Extra keys in the root document only, and the `$$` operators.
    #[cfg(feature = "unified")]
    Unified,
}
