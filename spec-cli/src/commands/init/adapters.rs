//! The first adapter of each format.

pub(super) struct Adapter {
    /// The name of its format.
    pub(super) format: &'static str,
    /// The feature of spec-runtime that has its trait.
    pub(super) feature: &'static str,
    pub(super) source: &'static str,
}

macro_rules! adapters {
    ($($format:ident: $driver:ident if $feature:literal,)*) => {&[$(Adapter {
        format: stringify!($format),
        feature: $feature,
        source: include_str!(concat!("../../../templates/", stringify!($format), ".rs")),
    },)*]};
}

pub(super) static ADAPTERS: &[Adapter] = spec_core::with_formats!(adapters);

impl Adapter {
    /// The name of the module that holds it.
    pub(super) fn module(&self) -> String {
        format!("{}_adapter", self.format)
    }
}
