//! Runs the binary vector fixtures on the driver.
//!
//! Use `Error::new` for an error that the driver raised, and `Error::unsupported` for what it lacks.

use spec_runtime::Error;
use spec_runtime::bson_binary_vector::{Vector, VectorDriver};

pub(crate) struct Adapter;

impl VectorDriver for Adapter {
    fn encode(_key: &str, _vector: &Vector) -> Result<Vec<u8>, Error> {
        // Build the library's vector, and write a document that has it under `key`.
        Err(Error::unsupported("encoding a vector"))
    }

    fn decode(_key: &str, _bson: &[u8]) -> Result<Vector, Error> {
        // Read the vector under `key`, and give it as `Vector::new`.
        Err(Error::unsupported("decoding a vector"))
    }
}
