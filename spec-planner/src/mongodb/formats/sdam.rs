//! Server discovery and monitoring, with no server.

use super::Format;

pub(super) const FORMAT: Format = Format {
    recognises: |file| file.has_any(&["phases"]) && file.has_any(&["uri"]),
    ..Format::PLAIN
};
