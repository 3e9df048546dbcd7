//! The draft that preceded today's format for connection monitoring and pooling.

use super::{Format, operation_names};

pub(super) const FORMAT: Format = Format {
    recognises: |file| file.has_any(&["style"]) && file.has_any(&["tests"]),
    operations: |case| operation_names(case, "command"),
    ..Format::PLAIN
};
