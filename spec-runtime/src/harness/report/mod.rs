//! Everything that the user reads about a failed case.

mod backtrace;
mod cause;
mod diff;
mod failure;
pub(super) mod for_reports;
mod local;
mod normal_form;
mod pin;
mod searched_pin;
pub(crate) mod source;
pub(crate) mod style;

pub(crate) use cause::cause;
pub(crate) use failure::render;
pub(super) use pin::{exact_pins, is_as_known, recorded_cause};
pub(super) use searched_pin::searched_pin;
