//! What a BSON library implements.

use crate::mongodb::driver::Error;

/// A BSON library. Bytes and text go in and out, so that nothing under test is lost on the way.
///
/// The runner makes every round trip that the corpus defines. One of them is:
///
/// ```
/// use spec_runtime::{Error, bson_corpus::CorpusDriver};
///
/// fn survives<D: CorpusDriver>(bson: &[u8]) -> Result<bool, Error> {
///     Ok(D::encode(&D::decode(bson)?)? == bson)
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run the BSON corpus",
    label = "the pattern matches BSON corpus files",
    note = "implement `spec_runtime::bson_corpus::CorpusDriver` for it, or narrow the pattern"
)]
pub trait CorpusDriver: 'static {
    /// The library's own form of a document.
    type Document;

    /// Reads the whole of `bson`, down to its last value.
    fn decode(bson: &[u8]) -> Result<Self::Document, Error>;

    /// Writes a document as BSON.
    fn encode(document: &Self::Document) -> Result<Vec<u8>, Error>;

    /// Reads Extended JSON, canonical or relaxed.
    fn parse_json(text: &str) -> Result<Self::Document, Error>;

    /// Writes a document as canonical Extended JSON.
    fn canonical_json(document: &Self::Document) -> Result<String, Error>;

    /// Writes a document as relaxed Extended JSON.
    fn relaxed_json(document: &Self::Document) -> Result<String, Error>;

    /// Makes a Decimal128 from `text`. It is given valid text too, and only whether it fails matters.
    fn parse_decimal(text: &str) -> Result<(), Error>;
}
