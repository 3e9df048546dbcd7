//! The small languages in which an attribute points into a fixture.

mod hint;
pub(crate) mod selector;
mod template;

pub use hint::likely_selector;
pub use selector::Selector;
pub use template::Template;
