//! What the threads of every kind of case have in common.

use std::any::Any;

/// As much as a main thread has. An async driver's futures are large in unoptimised builds.
const STACK_BYTES: usize = 8 << 20;

/// The size of a case's stacks, which `RUST_MIN_STACK` can raise.
pub(crate) fn stack_bytes() -> usize {
    let asked = std::env::var("RUST_MIN_STACK").ok().and_then(|bytes| bytes.parse().ok());
    STACK_BYTES.max(asked.unwrap_or(0))
}

pub(crate) fn payload_text(payload: &(dyn Any + Send)) -> &str {
    let text = payload.downcast_ref::<&str>().copied();
    text.or_else(|| payload.downcast_ref::<String>().map(String::as_str)).unwrap_or("(no message)")
}
