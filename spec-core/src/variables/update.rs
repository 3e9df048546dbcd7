//! `SPEC_UPDATE`, which has expected files rewritten.

/// The variable's name.
pub const VARIABLE: &str = "SPEC_UPDATE";

/// Whether the user asks for expected files to be written.
pub fn is_asked() -> bool {
    std::env::var_os(VARIABLE).is_some_and(|value| value == "1")
}
