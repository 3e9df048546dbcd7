//! The first adapter of each format.

pub(super) struct Adapter {
    /// The name of its format.
    pub(super) format: &'static str,
    /// The feature of spec-runtime that has its trait.
    pub(super) feature: &'static str,
    pub(super) source: &'static str,
}

macro_rules! adapters {
    ($($format:literal: $feature:literal,)*) => {[$(Adapter {
        format: $format,
        feature: $feature,
        source: include_str!(concat!("../../templates/", $format, ".rs")),
    },)*]};
}

pub(super) static ADAPTERS: [Adapter; 12] = adapters! {
    "auth": "auth",
    "bson_binary_vector": "bson-binary-vector",
    "bson_corpus": "bson-corpus",
    "change_streams": "server",
    "cmap": "runners",
    "cmap_draft": "runners",
    "command_monitoring": "server",
    "connection_string": "connection-string",
    "read_write_concern": "read-write-concern",
    "sdam": "sdam",
    "selection": "runners",
    "unified": "unified",
};

impl Adapter {
    /// The name of the module that holds it.
    pub(super) fn module(&self) -> String {
        format!("{}_adapter", self.format)
    }
}
