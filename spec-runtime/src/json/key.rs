//! Reads a key such as `0x1F`, `007` or `True`, which is text, as the number or the boolean that a
//! type may ask for.

use std::cell::Cell;

use serde_core::de::value::BorrowedStrDeserializer;
use serde_core::de::{Deserializer, Visitor};
use serde_json::Error;

/// How JSON spells the number or the boolean that `key` is in YAML, if it spells that differently.
pub(super) fn json_spelling(key: &str) -> Option<String> {
    let in_radix = |digits, radix| u128::from_str_radix(digits, radix).ok();
    let json = match key.as_bytes() {
        b"True" | b"TRUE" | b"False" | b"FALSE" => key.to_ascii_lowercase(),
        [b'0', b'x', ..] => in_radix(&key[2..], 16)?.to_string(),
        [b'0', b'o', ..] => in_radix(&key[2..], 8)?.to_string(),
        [b'0'..=b'9' | b'-' | b'+' | b'.', ..] if key.contains(['.', 'e', 'E']) => {
            format!("{:?}", key.parse::<f64>().ok().filter(|float| float.is_finite())?)
        }
        [b'0' | b'-' | b'+', ..] => key.parse::<i128>().ok()?.to_string(),
        _ => return None,
    };
    (json != key).then_some(json)
}

/// A key that has a [`json_spelling`].
pub(super) struct TwoWayKey<'a> {
    pub(super) written: &'static str,
    pub(super) json: &'static str,
    /// Is set if the type asks for a number or a boolean.
    pub(super) was_converted: &'a Cell<bool>,
}

macro_rules! convert {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Error> {
            self.was_converted.set(true);
            serde_json::Deserializer::from_str(self.json).$method(visitor)
        }
    )*};
}

impl Deserializer<'static> for TwoWayKey<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_borrowed_str(self.written)
    }

    fn deserialize_option<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'static>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'static>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.written))
    }

    convert! {
        deserialize_bool deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    serde_core::forward_to_deserialize_any! {
        <W: Visitor<'static>>
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier
        ignored_any
    }
}
