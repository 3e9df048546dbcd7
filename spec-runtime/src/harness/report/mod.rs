//! Everything that the user reads about a failed case.

mod cause;
mod diff;
mod failure;
mod normal_form;
mod pin;
pub(crate) mod source;
pub(crate) mod style;

pub(crate) use cause::cause;
pub(crate) use failure::{message, render};
pub(super) use pin::{pin, with_identity};
