//! The BSON corpus.

use super::Format;

pub(super) const FORMAT: Format = Format {
    name: "bson_corpus",
    recognises: |file| file.has_any(&["bson_type"]),
    cases: Some("$['valid','decodeErrors','parseErrors'][*]"),
    ..Format::PLAIN
};
