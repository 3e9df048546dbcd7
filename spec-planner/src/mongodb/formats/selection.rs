//! Server selection, with round-trip times and max staleness.

use super::Format;

pub(super) const FORMAT: Format = Format {
    recognises: |file| file.has_any(&["topology_description", "new_rtt_ms", "new_avg_rtt"]),
    is_invalid_input: |case| case.flag("error") == Some(true),
    ..Format::PLAIN
};
