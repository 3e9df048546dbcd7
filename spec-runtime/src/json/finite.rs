//! Finds what `serde_json` would lose of a value: a NaN or an infinity, which it writes as null, and
//! the type of a map's keys.

use std::cell::Cell;

use serde_core::ser::{self, Error as _, Serialize, Serializer};
use serde_json::Error;

use super::equality::Keys;

/// `value` as compact JSON, unless JSON cannot hold it, and what its keys were.
pub(crate) fn to_json(value: &impl Serialize) -> Result<(String, Keys), Error> {
    let keys = Cell::new(Keys::Text);
    value.serialize(Finite(&keys))?;
    Ok((serde_json::to_string(value)?, keys.get()))
}

/// Writes nothing, and accepts all but the numbers that are not finite.
#[derive(Clone, Copy)]
struct Finite<'a>(&'a Cell<Keys>);

macro_rules! accept {
    ($($method:ident($($type:ty),*))*) => {$(
        fn $method(self, $(_: $type),*) -> Result<(), Error> {
            Ok(())
        }
    )*};
}

macro_rules! open {
    ($($method:ident($($type:ty),*))*) => {$(
        fn $method(self, $(_: $type),*) -> Result<Self, Error> {
            Ok(self)
        }
    )*};
}

macro_rules! look_inside {
    ($($method:ident($($type:ty),*))*) => {$(
        fn $method<T: Serialize + ?Sized>(self, $(_: $type,)* value: &T) -> Result<(), Error> {
            value.serialize(self)
        }
    )*};
}

type Name = &'static str;

impl Serializer for Finite<'_> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    fn serialize_f32(self, number: f32) -> Result<(), Error> {
        self.serialize_f64(number.into())
    }

    fn serialize_f64(self, number: f64) -> Result<(), Error> {
        if number.is_finite() {
            Ok(())
        } else {
            Err(Error::custom(format_args!("JSON has no {number}")))
        }
    }

    accept! {
        serialize_bool(bool)
        serialize_i8(i8)
        serialize_i16(i16)
        serialize_i32(i32)
        serialize_i64(i64)
        serialize_i128(i128)
        serialize_u8(u8)
        serialize_u16(u16)
        serialize_u32(u32)
        serialize_u64(u64)
        serialize_u128(u128)
        serialize_char(char)
        serialize_str(&str)
        serialize_bytes(&[u8])
        serialize_none()
        serialize_unit()
        serialize_unit_struct(Name)
        serialize_unit_variant(Name, u32, Name)
    }

    open! {
        serialize_seq(Option<usize>)
        serialize_tuple(usize)
        serialize_tuple_struct(Name, usize)
        serialize_tuple_variant(Name, u32, Name, usize)
        serialize_map(Option<usize>)
        serialize_struct(Name, usize)
        serialize_struct_variant(Name, u32, Name, usize)
    }

    look_inside! {
        serialize_some() serialize_newtype_struct(Name) serialize_newtype_variant(Name, u32, Name)
    }
}

macro_rules! collections {
    ($($collection:ident { $($method:ident($($type:ty),*))* })*) => {$(
        impl ser::$collection for Finite<'_> {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $(_: $type,)* value: &T) -> Result<(), Error> {
                value.serialize(*self)
            })*

            fn end(self) -> Result<(), Error> {
                Ok(())
            }
        }
    )*};
}

collections! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeStruct { serialize_field(Name) }
    SerializeStructVariant { serialize_field(Name) }
}

impl ser::SerializeMap for Finite<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Error> {
        key.serialize(*self)?;
        if !serde_json::to_string(key)?.starts_with('"') {
            self.0.set(Keys::Typed);
        }
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Error> {
        value.serialize(*self)
    }

    fn end(self) -> Result<(), Error> {
        Ok(())
    }
}
