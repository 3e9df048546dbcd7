//! What a driver implements.

use serde_json::{Map, Value};

use crate::mongodb::driver::Error;

/// A driver's read and write concerns. A method that is left out fails the cases that need it.
///
/// Options have the names of the driver API: `level`, `w`, `journal` and `wtimeoutMS`.
///
/// ```
/// use spec_runtime::Error;
/// use spec_runtime::read_write_concern::{Concern, ConcernDriver};
/// use spec_runtime::serde_json::{Map, Value};
///
/// struct Verbatim;
///
/// impl ConcernDriver for Verbatim {
///     fn read_concern(options: &Map<String, Value>) -> Result<Concern, Error> {
///         let mut concern = Concern::default();
///         concern.document = options.clone();
///         concern.is_server_default = options.is_empty();
///         Ok(concern)
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run read and write concern fixtures",
    label = "the pattern matches read or write concern files",
    note = "implement `spec_runtime::read_write_concern::ConcernDriver` for it, or narrow the pattern"
)]
pub trait ConcernDriver: 'static {
    /// The concerns in `uri`. The driver's warnings are added to `warnings`.
    fn parse(uri: &str, warnings: &mut Vec<String>) -> Result<UriConcerns, Error> {
        let _ = (uri, warnings);
        Err(Error::no_method("parse", "concerns in a connection string"))
    }

    /// The read concern that has these options.
    fn read_concern(options: &Map<String, Value>) -> Result<Concern, Error> {
        let _ = options;
        Err(Error::no_method("read_concern", "describing a read concern"))
    }

    /// The write concern that has these options.
    fn write_concern(options: &Map<String, Value>) -> Result<Concern, Error> {
        let _ = options;
        Err(Error::no_method("write_concern", "describing a write concern"))
    }
}

/// The options that a connection string sets. An empty map is the server's default.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct UriConcerns {
    /// The fields of the read concern.
    pub read: Map<String, Value>,
    /// The fields of the write concern.
    pub write: Map<String, Value>,
    /// As [`Concern::refusal`].
    pub refusal: Option<Error>,
}

/// A concern, as the driver understands it.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Concern {
    /// The document that the driver sends to the server.
    pub document: Map<String, Value>,
    /// Whether the concern is the server's default.
    pub is_server_default: bool,
    /// Whether writes are acknowledged. A read concern has `None`.
    pub is_acknowledged: Option<bool>,
    /// The error of a driver that builds a concern first and validates it afterwards. Given here
    /// rather than returned, it lets an invalid case's other expectations be checked too.
    pub refusal: Option<Error>,
}
