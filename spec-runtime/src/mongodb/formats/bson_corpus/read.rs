//! Reads a corpus case. Its kind is that of the array that it is in.

use spec_core::PathStep;

use super::json::Text;
use crate::mongodb::fixture::{Checked, Field, Object};
use crate::mongodb::formats::bytes::Bytes;

const DECIMAL128: u8 = 0x13;

pub(crate) enum Script {
    Valid(Box<Valid>),
    Refused(Refused),
}

pub(crate) struct Valid {
    pub(super) canonical: Pair,
    pub(super) relaxed: Option<Text>,
    pub(super) degenerate_bson: Option<Bytes>,
    pub(super) degenerate_json: Option<Text>,
    /// A deprecated type's modern equal.
    pub(super) converted: Option<Pair>,
    /// Whether Extended JSON cannot say all that the BSON does.
    pub(super) is_lossy: bool,
}

/// One document, as canonical BSON and as canonical Extended JSON.
pub(super) struct Pair {
    pub(super) bson: Bytes,
    pub(super) json: Text,
}

/// Input that must be an error.
pub(crate) struct Refused {
    pub(super) field: Field,
    pub(super) input: Input,
}

pub(super) enum Input {
    Bson(Vec<u8>),
    Json(&'static str),
    Decimal(&'static str),
}

pub(crate) fn script(header: &Field, case: &Field) -> Checked<Script> {
    let Some(PathStep::Key(list)) = case.path.steps().first() else {
        return Err(case.invalid("needs a case in `valid`, `decodeErrors` or `parseErrors`"));
    };
    let bson_type = header.object(|file| {
        file.accept(&["description", "test_key", "deprecated"]);
        for cases in ["valid", "decodeErrors", "parseErrors"] {
            file.read(cases, Field::items)?;
        }
        file.required("bson_type")?.hex_byte()
    })?;
    case.object(|case| {
        case.accept(&["description"]);
        let (field, input) = match list.as_str() {
            "valid" => return Ok(Script::Valid(Box::new(valid(case)?))),
            "decodeErrors" => {
                let Bytes { field, bytes } = Bytes::read(&case.required("bson")?)?;
                (field, Input::Bson(bytes))
            }
            _ => {
                let field = case.required("string")?;
                // Text that is not even JSON would be refused for the wrong reason.
                let input = match bson_type {
                    DECIMAL128 => Input::Decimal(field.text()?),
                    _ => Input::Json(Text::read(&field)?.text),
                };
                (field, input)
            }
        };
        Ok(Script::Refused(Refused { field, input }))
    })
}

fn valid(case: &Object<'_>) -> Checked<Valid> {
    let pair = |bson, json| {
        Ok(Pair {
            bson: Bytes::read(&case.required(bson)?)?,
            json: Text::read(&case.required(json)?)?,
        })
    };
    let is_converted =
        case.optional("converted_bson").or(case.optional("converted_extjson")).is_some();
    Ok(Valid {
        canonical: pair("canonical_bson", "canonical_extjson")?,
        relaxed: case.read("relaxed_extjson", Text::read)?,
        degenerate_bson: case.read("degenerate_bson", Bytes::read)?,
        degenerate_json: case.read("degenerate_extjson", Text::read)?,
        converted: is_converted.then(|| pair("converted_bson", "converted_extjson")).transpose()?,
        is_lossy: case.read("lossy", Field::flag)?.unwrap_or(false),
    })
}
