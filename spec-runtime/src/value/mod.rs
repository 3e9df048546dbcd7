//! JSON values: as the macro embeds them, as Extended JSON, and with references to resolve.

pub(crate) mod embedded;
pub(crate) mod extended;
pub(crate) mod resolve;
pub(crate) mod spelling;
