//! JSON as the macro packs it: finding its parts, comparing them, and reading them as serde types.

pub(crate) mod equality;
pub(crate) mod finite;
mod key;
pub(crate) mod outline;
pub(crate) mod packed;
pub(crate) mod spelt;
pub(crate) mod typed;
