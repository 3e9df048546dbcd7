//! One entry of a known file, with the comments that go with it.

use spec_planner::known::Entry;

#[derive(Clone)]
pub(super) struct Member {
    pub(super) entry: Entry,
    /// The comments about the entry, without their indentation.
    pub(super) comments: Vec<String>,
    /// Whether the entry is gone, and only its comments are left.
    pub(super) is_removed: bool,
}

impl Member {
    pub(super) fn new(entry: Entry) -> Self {
        Self { entry, comments: Vec::new(), is_removed: false }
    }
}
