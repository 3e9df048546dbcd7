//! Text for messages and names.

mod escape;
mod invisible;
mod secrets;
mod sorted;
pub mod suggest;

pub use escape::one_line;
pub use invisible::invisible_name;
pub use secrets::{has_secrets, without_secrets};

/// FNV-1a. Test names and pins are stored, and the standard hasher may change between releases.
pub fn stable_hash(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
pub use sorted::{TextSet, sorted_by_text};
