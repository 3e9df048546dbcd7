//! Runs the BSON corpus on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::Error;
use spec_runtime::bson_corpus::CorpusDriver;

pub(crate) struct Adapter;

impl CorpusDriver for Adapter {
    /// Your library's document.
    type Document = ();

    fn decode(_bson: &[u8]) -> Result<Self::Document, Error> {
        // Read the whole document, down to its last value.
        Err(Error::unsupported("decoding BSON"))
    }

    fn encode(_document: &Self::Document) -> Result<Vec<u8>, Error> {
        // Write the document as BSON.
        Err(Error::unsupported("encoding BSON"))
    }

    fn parse_json(_text: &str) -> Result<Self::Document, Error> {
        // Read Extended JSON, canonical or relaxed.
        Err(Error::unsupported("parsing Extended JSON"))
    }

    fn canonical_json(_document: &Self::Document) -> Result<String, Error> {
        // Write the document as canonical Extended JSON.
        Err(Error::unsupported("writing canonical Extended JSON"))
    }

    fn relaxed_json(_document: &Self::Document) -> Result<String, Error> {
        // Write the document as relaxed Extended JSON.
        Err(Error::unsupported("writing relaxed Extended JSON"))
    }

    fn parse_decimal(_text: &str) -> Result<(), Error> {
        // Parse a Decimal128, and drop it.
        Err(Error::unsupported("parsing a Decimal128"))
    }
}
