//! Connection strings and URI options, which share a format.

use super::{Format, has_case_with};

pub(super) const FORMAT: Format =
    Format { recognises: |file| has_case_with(file, &["uri", "valid"]), ..Format::PLAIN };
