//! The `bson` crate, for the corpus and for binary vectors.

use bson::binary::{PackedBitVector, Vector as BsonVector};
use bson::{Binary, Bson, Decimal128, Document, RawDocument, doc};
use serde_json::{Map, Value};
use spec_runtime::Error;
use spec_runtime::bson_binary_vector::{DataType, Vector, VectorDriver};
use spec_runtime::bson_corpus::CorpusDriver;

use crate::SpecDriver;

impl CorpusDriver for SpecDriver {
    type Document = Document;

    fn decode(bson: &[u8]) -> Result<Document, Error> {
        RawDocument::from_bytes(bson).and_then(Document::try_from).map_err(Error::new)
    }

    fn encode(document: &Document) -> Result<Vec<u8>, Error> {
        document.to_vec().map_err(Error::new)
    }

    fn parse_json(text: &str) -> Result<Document, Error> {
        // The crate reads Extended JSON from a `Value`, so a fault in the syntax is not its finding.
        let object: Map<String, Value> = serde_json::from_str(text).map_err(Error::unsupported)?;
        Document::try_from(object).map_err(Error::new)
    }

    fn canonical_json(document: &Document) -> Result<String, Error> {
        Ok(Bson::from(document).into_canonical_extjson().to_string())
    }

    fn relaxed_json(document: &Document) -> Result<String, Error> {
        Ok(Bson::from(document).into_relaxed_extjson().to_string())
    }

    fn parse_decimal(text: &str) -> Result<(), Error> {
        text.parse::<Decimal128>().map(drop).map_err(Error::new)
    }
}

impl VectorDriver for SpecDriver {
    fn encode(
        key: &str,
        Vector { data_type, values, padding, .. }: &Vector,
    ) -> Result<Vec<u8>, Error> {
        let vector = match (data_type, u8::try_from(*padding)) {
            (DataType::Int8, Ok(0)) => BsonVector::Int8(integers(values)?),
            (DataType::Float32, Ok(0)) => {
                BsonVector::Float32(values.iter().map(|value| *value as f32).collect())
            }
            (DataType::PackedBit, Ok(padding)) => BsonVector::PackedBit(
                PackedBitVector::new(integers(values)?, padding).map_err(Error::new)?,
            ),
            _ => return Err(ruled_out(format!("a padding of {padding}"))),
        };
        doc! { key: vector }.to_vec().map_err(Error::new)
    }

    fn decode(key: &str, bson: &[u8]) -> Result<Vector, Error> {
        // Only the vector is under test, so no other fault may count as its refusal.
        let document = Document::from_reader(bson).map_err(Error::unsupported)?;
        let Some(Bson::Binary(binary)) = document.get(key) else {
            return Err(Error::unsupported(format!("a document with no binary under `{key}`")));
        };
        Ok(match BsonVector::try_from(binary).map_err(Error::new)? {
            BsonVector::Int8(values) => Vector::new(DataType::Int8, widened(&values), 0),
            BsonVector::Float32(values) => Vector::new(DataType::Float32, widened(&values), 0),
            // Its fields are private, and show only in its encoding.
            packed @ BsonVector::PackedBit(_) => {
                let bytes = Binary::from(packed).bytes;
                Vector::new(DataType::PackedBit, widened(&bytes[2..]), bytes[1].into())
            }
        })
    }
}

fn ruled_out(input: String) -> Error {
    Error::unsupported(format!("being given {input}, which its types rule out"))
}

fn integers<T: TryFrom<i64>>(values: &[f64]) -> Result<Vec<T>, Error> {
    let integer = |value: &f64| {
        let whole = (value.fract() == 0.0).then_some(*value as i64);
        whole.and_then(|whole| whole.try_into().ok()).ok_or_else(|| ruled_out(value.to_string()))
    };
    values.iter().map(integer).collect()
}

fn widened<T: Copy + Into<f64>>(values: &[T]) -> Vec<f64> {
    values.iter().map(|value| (*value).into()).collect()
}
