//! Server selection, with round-trip times and max staleness.

use super::Format;

pub(super) const FORMAT: Format = Format {
    name: "selection",
    recognises: |file| file.has_any(&["topology_description", "new_rtt_ms", "new_avg_rtt"]),
    ..Format::PLAIN
};
