//! The BSON corpus.

use super::Format;

pub(super) const FORMAT: Format = Format {
    recognises: |file| file.has_any(&["bson_type"]),
    cases: Some("$['valid','decodeErrors','parseErrors'][*]"),
    is_invalid_input: |case| !case.has_any(&["canonical_bson"]),
    ..Format::PLAIN
};
