//! Everything that the user reads about a failed case.

mod diff;
mod failure;
mod source;
mod style;
#[cfg(feature = "runners")]
mod timeline;

pub(super) use failure::{message, render, summary};
#[cfg(feature = "runners")]
pub(super) use source::case_path;
#[cfg(feature = "runners")]
pub(super) use timeline::with_timeline;
