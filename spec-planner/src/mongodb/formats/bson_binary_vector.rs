//! Vectors in BSON's binary subtype 9.

use super::{Format, has_case_with};

pub(super) const FORMAT: Format =
    Format { recognises: |file| has_case_with(file, &["dtype_hex"]), ..Format::PLAIN };
