//! JSON values: as the macro embeds them, as Extended JSON, and with references to resolve.

pub(crate) mod embedded;
pub(crate) mod extended;
pub(crate) mod finite;
pub(crate) mod resolve;
pub(crate) mod same;
pub(crate) mod spelling;
pub(crate) mod typed;
