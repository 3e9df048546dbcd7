//! Decides a suite's tests: their names, and which of them run.

mod cache;
mod declare;
mod fixture;
mod formats;
mod load;
mod naming;
mod pack;
mod select;
mod settings;
mod suite;

pub use cache::CACHE_FOLDER;
pub use declare::{Cells, Declared, declare};
pub use fixture::{CasePlan, FixturePlan};
pub use formats::{Assessment, Formats, Layout};
pub use load::{as_beside, load};
pub use pack::pack;
pub use settings::{Cases, Rule, Settings, TOP_ARRAY};
pub use suite::{KnownAs, Plan, Test};
