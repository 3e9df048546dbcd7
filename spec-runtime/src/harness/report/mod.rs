//! Everything that the user reads about a failed case.

mod backtrace;
mod cause;
mod data_pin;
mod diff;
mod failure;
pub(super) mod for_reports;
pub(super) mod identity;
mod local;
mod normal_form;
mod pin;
mod searched_pin;
pub(crate) mod source;
pub(crate) mod style;

pub(crate) use cause::cause;
pub(crate) use failure::render;
pub(super) use pin::{failed, is_as_known};
