//! What a BSON library implements.

use crate::mongodb::driver::Error;

/// A BSON library's binary vectors.
///
/// ```
/// use spec_runtime::Error;
/// use spec_runtime::bson_binary_vector::{DataType, Vector, VectorDriver};
///
/// fn survives<D: VectorDriver>() -> Result<bool, Error> {
///     let vector = Vector::new(DataType::Int8, vec![-3.0, 9.0], 0);
///     Ok(D::decode("v", &D::encode("v", &vector)?)? == vector)
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot run binary vector fixtures",
    label = "the pattern matches binary vector files",
    note = "implement `spec_runtime::bson_binary_vector::VectorDriver` for it, or narrow the pattern"
)]
pub trait VectorDriver: 'static {
    /// A BSON document with `vector` under `key`. If the library's types cannot even hold the
    /// input, there is no refusal of the library's to pass on: give [`Error::unsupported`].
    fn encode(key: &str, vector: &Vector) -> Result<Vec<u8>, Error>;

    /// The vector under `key` in a BSON document.
    fn decode(key: &str, bson: &[u8]) -> Result<Vector, Error>;
}

/// A vector, in types that are wide enough for invalid input.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vector {
    /// The type of the vector's elements.
    pub data_type: DataType,
    /// The vector's elements. For packed bits, each is a byte.
    pub values: Vec<f64>,
    /// How many bits of the last byte are unused.
    pub padding: i64,
}

impl Vector {
    /// A vector with these parts.
    pub fn new(data_type: DataType, values: Vec<f64>, padding: i64) -> Self {
        Self { data_type, values, padding }
    }
}

/// The kinds of element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DataType {
    /// Signed bytes.
    Int8,
    /// Single-precision floats.
    Float32,
    /// Bits, eight to a byte.
    PackedBit,
}
