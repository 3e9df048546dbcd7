//! Spells out the whole of a value that JSON cannot hold. Known files hold this spelling.

use serde_core::ser::{self, Serialize, Serializer};
use serde_json::{Error, Value};
use spec_core::sorted_by_text;

/// `value` as compact JSON with its keys sorted, but a number may be `NaN`, `inf` or `-inf`, and a key
/// may be any value. A part that refuses to be serialized is its own error, as in `Err("why")`.
pub(crate) fn spelt<T: Serialize + ?Sized>(value: &T) -> String {
    value.serialize(Speller).unwrap_or_else(|error| format!("Err({})", quoted(&error.to_string())))
}

fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

fn in_variant(variant: Option<Name>, content: String) -> String {
    match variant {
        Some(name) => format!("{{{}:{content}}}", quoted(name)),
        None => content,
    }
}

type Name = &'static str;
type Spelt = Result<String, Error>;

struct Speller;

/// A list or a map that is being spelt.
struct Parts {
    variant: Option<Name>,
    parts: Vec<String>,
}

macro_rules! as_json {
    ($($method:ident($type:ty))*) => {$(
        fn $method(self, value: $type) -> Spelt {
            serde_json::to_string(&value)
        }
    )*};
}

macro_rules! open {
    ($($method:ident($($argument:tt: $type:ty),*) in $variant:expr;)*) => {$(
        fn $method(self, $($argument: $type),*) -> Result<Parts, Error> {
            Ok(Parts { variant: $variant, parts: Vec::new() })
        }
    )*};
}

impl Serializer for Speller {
    type Ok = String;
    type Error = Error;
    type SerializeSeq = Parts;
    type SerializeTuple = Parts;
    type SerializeTupleStruct = Parts;
    type SerializeTupleVariant = Parts;
    type SerializeMap = Parts;
    type SerializeStruct = Parts;
    type SerializeStructVariant = Parts;

    as_json! {
        serialize_bool(bool) serialize_char(char) serialize_str(&str) serialize_bytes(&[u8])
        serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_i128(i128)
        serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64) serialize_u128(u128)
    }

    open! {
        serialize_seq(_: Option<usize>) in None;
        serialize_tuple(_: usize) in None;
        serialize_tuple_struct(_: Name, _: usize) in None;
        serialize_tuple_variant(_: Name, _: u32, variant: Name, _: usize) in Some(variant);
        serialize_map(_: Option<usize>) in None;
        serialize_struct(_: Name, _: usize) in None;
        serialize_struct_variant(_: Name, _: u32, variant: Name, _: usize) in Some(variant);
    }

    fn serialize_f32(self, number: f32) -> Spelt {
        Ok(format!("{number:?}"))
    }

    fn serialize_f64(self, number: f64) -> Spelt {
        Ok(format!("{number:?}"))
    }

    fn serialize_unit(self) -> Spelt {
        Ok("null".to_owned())
    }

    fn serialize_none(self) -> Spelt {
        self.serialize_unit()
    }

    fn serialize_unit_struct(self, _: Name) -> Spelt {
        self.serialize_unit()
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Spelt {
        Ok(quoted(variant))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Spelt {
        Ok(spelt(value))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Spelt {
        Ok(spelt(value))
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        value: &T,
    ) -> Spelt {
        Ok(in_variant(Some(variant), spelt(value)))
    }
}

impl Parts {
    fn list(self) -> String {
        in_variant(self.variant, format!("[{}]", self.parts.join(",")))
    }

    /// Its parts are keys and values in turn.
    fn map(self) -> String {
        let entries = self.parts.chunks(2).map(|entry| entry.join(":")).collect();
        let entries = sorted_by_text(entries, String::as_str);
        in_variant(self.variant, format!("{{{}}}", entries.join(",")))
    }
}

macro_rules! collections {
    ($($collection:ident as $shape:ident { $($method:ident($($key:ident)?))* })*) => {$(
        impl ser::$collection for Parts {
            type Ok = String;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? value: &T) -> Result<(), Error> {
                self.parts.extend([$(quoted($key),)? spelt(value)]);
                Ok(())
            })*

            fn end(self) -> Spelt {
                Ok(self.$shape())
            }
        }
    )*};
}

collections! {
    SerializeSeq as list { serialize_element() }
    SerializeTuple as list { serialize_element() }
    SerializeTupleStruct as list { serialize_field() }
    SerializeTupleVariant as list { serialize_field() }
    SerializeMap as map { serialize_key() serialize_value() }
    SerializeStruct as map { serialize_field(key) }
    SerializeStructVariant as map { serialize_field(key) }
}
