//! The names of the files in which `cargo spec sync` lists what it has fetched.

/// The lock, unless `--lock` names another.
pub const LOCK: &str = "upstream.lock";
/// The folder that has a record for each lock of what was last written. Suites pass over it, since its
/// name starts with a dot, and git passes over it because of a file inside it.
pub const RECORDS: &str = ".cargo-spec-written";
