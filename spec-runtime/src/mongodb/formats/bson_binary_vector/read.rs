//! Reads a binary vector case.

use super::adapter::DataType;
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::formats::bytes::Bytes;
use crate::mongodb::formats::validity::Validity;

const DATA_TYPES: [(u8, &str, DataType); 3] = [
    (0x03, "INT8", DataType::Int8),
    (0x27, "FLOAT32", DataType::Float32),
    (0x10, "PACKED_BIT", DataType::PackedBit),
];

pub(crate) struct Script {
    pub(super) key: &'static str,
    pub(super) validity: Validity,
    pub(super) data_type: (Field, DataType),
    /// Where there is no `padding`, the field is the case.
    pub(super) padding: (Field, i64),
    pub(super) values: Option<(Field, Vec<f64>)>,
    pub(super) bson: Option<Bytes>,
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    let key = header.object(|file| {
        file.accept(&["description", "tests"]);
        file.required("test_key")?.text()
    })?;
    case.object(|keys| {
        keys.accept(&["description"]);
        let validity = Validity::read(keys)?;
        let values = keys.read("vector", |vector| Ok((vector.clone(), vector.each(number)?)))?;
        let bson = keys.read("canonical_bson", Bytes::read)?;
        if validity.is_valid || (values.is_none() && bson.is_none()) {
            for key in ["vector", "canonical_bson"] {
                keys.required(key).map_err(|failure| failure.caused_by(&validity.field))?;
            }
        }
        let padding = keys.read("padding", |padding| Ok((padding.clone(), padding.parse()?)))?;
        let code = keys.required("dtype_hex")?;
        let data_type = data_type(&code, keys.optional("dtype_alias"))?;
        let padding = padding.unwrap_or_else(|| (case.clone(), 0));
        Ok(Script { key, validity, data_type: (code, data_type), padding, values, bson })
    })
}

fn data_type(code: &Field, alias: Option<Field>) -> Checked<DataType> {
    let byte = code.hex_byte()?;
    let known = DATA_TYPES.into_iter().find(|(known, ..)| *known == byte);
    let (_, name, data_type) =
        known.ok_or_else(|| code.unknown(&DATA_TYPES.map(|(code, ..)| format!("{code:#04x}"))))?;
    alias.map_or(Ok(()), |alias| alias.equals(name)).map_err(|failure| failure.caused_by(code))?;
    Ok(data_type)
}

fn number(field: &Field) -> Checked<f64> {
    let is_wrapper = field.value.as_object().is_some_and(|wrapper| wrapper.len() == 1);
    let spelt = field.value["$numberDouble"]
        .as_str()
        .filter(|_| is_wrapper)
        .and_then(|text| text.parse().ok());
    spelt.or(field.value.as_f64()).ok_or_else(|| field.invalid("must be a number"))
}
