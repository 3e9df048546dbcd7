//! Read and write concerns, in connection strings and as documents.

use super::{Format, has_case_with};

pub(super) const FORMAT: Format = Format {
    recognises: |file| {
        ["readConcern", "writeConcern"].iter().any(|key| has_case_with(file, &["valid", key]))
    },
    ..Format::PLAIN
};
