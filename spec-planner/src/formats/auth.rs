//! Credentials in connection strings.

use super::{Format, has_case_with};

pub(super) const FORMAT: Format = Format {
    name: "auth",
    recognises: |file| has_case_with(file, &["uri", "valid", "credential"]),
    ..Format::PLAIN
};
