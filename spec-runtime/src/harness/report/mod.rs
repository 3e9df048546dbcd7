//! Everything that the user reads about a failed case.

mod cause;
mod diff;
mod failure;
mod normal_form;
mod pin;
mod source;
mod style;
#[cfg(feature = "runners")]
mod timeline;

pub(super) use cause::cause;
pub(super) use failure::{message, render};
pub(super) use pin::{pin, with_identity};
pub(super) use source::case_path;
#[cfg(feature = "runners")]
pub(super) use timeline::with_timeline;
