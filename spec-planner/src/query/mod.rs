//! The small languages in which an attribute points into a fixture.

mod error;
mod filter;
mod hint;
mod scanner;
pub(crate) mod selector;
mod template;

pub use error::{QueryError, TemplateError};
pub use filter::Filter;
pub use hint::likely_selector;
pub use selector::Selector;
pub use template::Template;
