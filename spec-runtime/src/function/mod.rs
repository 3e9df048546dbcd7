//! Runs a case on the user's own function.

mod call;
mod case;
pub(crate) mod earlier_panics;
mod expected_file;
mod handover;
mod path;
mod receipt;
mod sharing;
mod state;
mod strict;
mod unparsed;
mod update;
mod verdict;

pub(crate) use call::call;
pub use case::{Case, FromCase};
pub use handover::Handover;
pub(crate) use receipt::is_as_written;
pub use state::Strict;
pub(crate) use state::{Progress, Source};
pub(crate) use strict::first_unread_without_cases;
pub use verdict::judge;
