//! Runs a binary vector case.

use serde_json::Value;

use super::adapter::{DataType, Vector, VectorDriver};
use super::read::{self, Script};
use crate::failure::Got;
use crate::json::spelt::spelt;
use crate::mongodb::fixture::{Checked, Kind};
use crate::mongodb::formats::runner::Run;

pub(crate) fn run<D: VectorDriver>(Run { scope, header, case, .. }: &Run) -> Checked {
    let script = read::script(header, case)?;
    scope.during("converting", case, || decode::<D>(&script).and_then(|()| encode::<D>(&script)))
}

fn decode<D: VectorDriver>(script: &Script) -> Checked {
    let Some(bson) = &script.bson else { return Ok(()) };
    let decoded = script.validity.check(D::decode(script.key, &bson.bytes));
    let checked = decoded.and_then(|vector| vector.map_or(Ok(()), |vector| check(script, &vector)));
    checked.map_err(|failure| failure.caused_by(&bson.field))
}

fn encode<D: VectorDriver>(script: &Script) -> Checked {
    let Some((input, values)) = &script.values else { return Ok(()) };
    let vector = Vector::new(script.data_type.1, values.clone(), script.padding.1);
    let encoded = script.validity.check(D::encode(script.key, &vector));
    let checked = encoded.and_then(|bytes| match (bytes, &script.bson) {
        (Some(bytes), Some(expected)) => expected.check(&bytes),
        _ => Ok(()),
    });
    checked.map_err(|failure| failure.caused_by(input))
}

fn check(script: &Script, actual: &Vector) -> Checked {
    let ((code, data_type), (padding_field, padding)) = (&script.data_type, &script.padding);
    if actual.data_type != *data_type {
        return Err(code.differs("does not match", Value::from(format!("{:?}", actual.data_type))));
    }
    if actual.padding != *padding {
        return Err(padding_field
            .fail(
                Kind::Differs,
                format!("gives a padding of {padding}, but it is {}", actual.padding),
            )
            .got_value(actual.padding));
    }
    let Some((list, values)) = &script.values else { return Ok(()) };
    if values.len() != actual.values.len() {
        return Err(list
            .differs("has another length", Value::from(actual.values.clone()))
            .got(Got::Value(spelt(&actual.values))));
    }
    for ((field, expected), actual) in list.items()?.iter().zip(values).zip(&actual.values) {
        let is_same = match data_type {
            DataType::Float32 => (*expected as f32).to_bits() == (*actual as f32).to_bits(),
            DataType::Int8 | DataType::PackedBit => expected == actual,
        };
        if !is_same {
            return Err(field
                .fail(Kind::Differs, "does not match")
                .comparing_text(field.value.to_string(), &actual.to_string()));
        }
    }
    Ok(())
}
