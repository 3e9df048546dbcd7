//! The small languages in which an attribute points into a fixture.

mod error;
mod filter;
mod hint;
mod scanner;
pub(crate) mod selector;
mod survey;
mod template;

pub use error::{QueryError, TemplateError};
pub use filter::Filter;
pub use hint::likely_selector;
pub use selector::Selector;
pub use survey::{Suggestion, Survey};
pub use template::Template;
