//! Reads embedded JSON as a serde type, and notes which parts the type took.
//!
//! Going through a `Value` would round wide integers and forget where each part came from. Only
//! the walk is done here: scalars and keys are left to `serde_json`, so they convert as usual.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use serde_core::de::value::MapAccessDeserializer;
use serde_core::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Error as _, Visitor};
use serde_json::{Error, Map, Value};
use spec_core::PathStep;

use super::key::{TwoWayKey, json_spelling};
use super::outline::remembered;
use super::packed::Json;

type Part = Json<'static>;

/// The part that does not fit a type, and why.
pub(crate) struct TypeMismatch {
    pub(crate) part: Part,
    pub(crate) error: Error,
}

const REPEATED_KEY: &str = "another key is also";

impl TypeMismatch {
    /// The error, if the words are the type's or serde's, and else the part itself.
    pub(crate) fn without_our_words(&self) -> String {
        let text = self.error.to_string();
        let is_flaw = self.part.to_value().is_err_and(|odd| text.ends_with(&odd.problem()));
        if is_flaw || text.starts_with(REPEATED_KEY) { self.part.as_written() } else { text }
    }
}

/// `json` as a `T`, with the parts that `T` looked at.
pub(crate) fn read<T: DeserializeOwned>(json: Part) -> Result<(T, Taken), TypeMismatch> {
    let reading = Reading::default();
    match Reader::new(json, &reading).hand_to(std::marker::PhantomData) {
        Ok(value) => Ok((value, reading.taken.into_inner())),
        Err(error) => Err(TypeMismatch { part: reading.at_fault.get().unwrap_or(json), error }),
    }
}

/// The `T` that stands for a missing value. Only an `Option` has one, which is `None`.
pub(crate) fn absent<T: DeserializeOwned>() -> Option<T> {
    T::deserialize(Absent).ok()
}

/// The parts that a type looked at.
#[derive(Default)]
pub(crate) struct Taken {
    certainly: Vec<Part>,
    /// For `flatten` and tagged enums, serde copies everything first and drops the rest later.
    copied: Vec<Part>,
}

impl Taken {
    /// The parts of `json` that `T` really uses.
    ///
    /// Serde buffers some values, so we cannot see them being read. Such a value counts as read if a
    /// wrong value in its place makes deserializing fail.
    pub(crate) fn used_by<T: DeserializeOwned>(mut self, json: Part) -> Vec<Part> {
        let splits = Rc::default();
        let fits = |focus: Part, spoilt, pruning| {
            let reading = Reading {
                spoilt,
                focus: Some((focus, pruning)),
                splits: Rc::clone(&splits),
                ..Reading::default()
            };
            T::deserialize(Reader::new(json, &reading)).is_ok()
        };
        self.certainly.extend(self.copied.into_iter().filter(|part| {
            let pruning = PRUNINGS.into_iter().find(|pruning| fits(*part, None, *pruning));
            !fits(*part, Some(part.address()), pruning.unwrap_or(Pruning::NONE))
        }));
        self.certainly
    }
}

/// The longest array and object that are given whole. A longer one is cut down to one child, so
/// that trying each part in turn does not read the whole case each time.
#[derive(Clone, Copy)]
struct Pruning {
    array: usize,
    object: usize,
}

impl Pruning {
    const NONE: Self = Self { array: usize::MAX, object: usize::MAX };
}

/// The first of these prunings that the type accepts is used. A tuple needs all its elements, and a struct its fields.
const PRUNINGS: [Pruning; 3] = [
    Pruning { array: 1, object: 16 },
    Pruning { array: 16, object: 16 },
    Pruning { array: 16, object: usize::MAX },
];

/// The children of each part that has been split, by its address.
type Splits = RefCell<HashMap<usize, Vec<(PathStep, Part)>>>;

#[derive(Default)]
struct Reading {
    taken: RefCell<Taken>,
    /// The innermost part that has failed.
    at_fault: Cell<Option<Part>>,
    /// The part to give as something that no type accepts.
    spoilt: Option<usize>,
    /// The part that is being tried, and how much around it is left out.
    focus: Option<(Part, Pruning)>,
    splits: Rc<Splits>,
}

impl Reading {
    fn children_of(&self, outer: Part) -> Vec<(PathStep, Part)> {
        let Some((focus, pruning)) = self.focus else { return outer.children() };
        let mut splits = self.splits.borrow_mut();
        let all = splits.entry(outer.address()).or_insert_with(|| outer.children());
        if all.len() <= if outer.is_array() { pruning.array } else { pruning.object } {
            return all.clone();
        }
        let after_focus = all.partition_point(|(_, child)| child.address() <= focus.address());
        vec![all[after_focus.saturating_sub(1)].clone()]
    }
}

#[derive(Clone, Copy)]
struct Reader<'r> {
    json: Part,
    reading: &'r Reading,
    /// Whether the visitor accepts any value and is not building a `Value`, so may be serde's buffer.
    may_be_copied: bool,
}

impl<'r> Reader<'r> {
    fn new(json: Part, reading: &'r Reading) -> Self {
        Self { json, reading, may_be_copied: false }
    }

    fn hand_to<S: DeserializeSeed<'static>>(self, seed: S) -> Result<S::Value, Error> {
        let outcome = seed.deserialize(self);
        let at_fault = &self.reading.at_fault;
        at_fault.set(outcome.is_err().then(|| at_fault.get().unwrap_or(self.json)));
        outcome
    }

    fn take(self) {
        let mut taken = self.reading.taken.borrow_mut();
        if self.may_be_copied {
            taken.copied.push(self.json)
        } else {
            taken.certainly.push(self.json)
        }
    }

    /// The part as a value that a visitor may borrow from. It is made once, however often it is read.
    fn lasting(self) -> Result<&'static Value, Error> {
        let value: &Result<Value, String> =
            remembered([self.json.address(), self.json.0.len(), 0], || {
                self.json.to_value().map_err(|part| part.problem().to_string())
            });
        value.as_ref().map_err(|problem| Error::custom(format_args!("it {problem}")))
    }

    /// Walks an array or an object, or gives a scalar to `scalar`.
    fn visit<V: Visitor<'static>>(
        self,
        visitor: V,
        scalar: impl FnOnce(&'static Value, V) -> Result<V::Value, Error>,
    ) -> Result<V::Value, Error> {
        self.take();
        if !self.json.is_array() && !self.json.is_object() || self.json.own_flaw().is_some() {
            return scalar(self.lasting()?, visitor);
        }
        let mut children = self.children();
        let length = children.rest.len();
        let value = if self.json.is_array() {
            visitor.visit_seq(&mut children)
        } else {
            visitor.visit_map(&mut children)
        }?;
        if children.rest.len() > 0 {
            Err(Error::invalid_length(length, &"fewer elements"))
        } else {
            Ok(value)
        }
    }

    fn children(self) -> Children<'r> {
        Children {
            rest: self.reading.children_of(self.json).into_iter(),
            value: None,
            outer: self.json,
            converted_keys: HashSet::new(),
            reading: self.reading,
        }
    }
}

macro_rules! deserialize {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: Visitor<'static>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Error> {
            self.visit(visitor, |scalar, visitor| scalar.$method($($argument,)* visitor))
        }
    )*};
}

/// Numbers are read from their digits where a `Value` would lose them.
macro_rules! deserialize_number {
    ($($method:ident if $fits:expr => $visit:ident,)*) => {$(
        fn $method<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Error> {
            let fits: fn(Part) -> bool = $fits;
            match self.json.0.strip_prefix('-').filter(|rest| *rest == "0").unwrap_or(self.json.0).parse() {
                Ok(number) if fits(self.json) => {
                    self.take();
                    visitor.$visit(number)
                }
                _ => self.visit(visitor, |scalar, visitor| scalar.$method(visitor)),
            }
        }
    )*};
}

fn is_minus_zero(json: Part) -> bool {
    json.0 == "-0"
}

fn is_wide(json: Part) -> bool {
    json.is_integer() && json.0.parse::<i64>().is_err()
}

impl Deserializer<'static> for Reader<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'static>>(mut self, visitor: V) -> Result<V::Value, Error> {
        if self.reading.spoilt == Some(self.json.address()) {
            return visitor.visit_bytes(b"\xff");
        }
        self.may_be_copied = typeid::of::<V::Value>() != typeid::of::<Value>();
        self.visit(visitor, |scalar, visitor| scalar.deserialize_any(visitor))
    }

    fn deserialize_ignored_any<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.json.0 != "null" {
            return visitor.visit_some(self);
        }
        self.take();
        visitor.visit_none()
    }

    fn deserialize_newtype_struct<V: Visitor<'static>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Error> {
        // This is how serde_json's `RawValue` asks for its text.
        if name.starts_with("$serde_json") {
            read::<Value>(self.json).into_iter().for_each(|(_, whole)| {
                self.reading.taken.borrow_mut().certainly.extend(whole.certainly)
            });
            return self.lasting()?.deserialize_newtype_struct(name, visitor);
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'static>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.take();
        let children = self.children();
        if self.json.is_object() && children.rest.len() == 1 {
            visitor.visit_enum(MapAccessDeserializer::new(children))
        } else {
            self.lasting()?.deserialize_enum(name, variants, visitor)
        }
    }

    deserialize_number! {
        deserialize_i8 if is_minus_zero => visit_i8,
        deserialize_i16 if is_minus_zero => visit_i16,
        deserialize_i32 if is_minus_zero => visit_i32,
        deserialize_i64 if is_minus_zero => visit_i64,
        deserialize_u8 if is_minus_zero => visit_u8,
        deserialize_u16 if is_minus_zero => visit_u16,
        deserialize_u32 if is_minus_zero => visit_u32,
        deserialize_u64 if is_minus_zero => visit_u64,
        deserialize_i128 if Json::is_integer => visit_i128,
        deserialize_u128 if Json::is_integer => visit_u128,
        deserialize_f32 if is_wide => visit_f32,
        deserialize_f64 if is_wide => visit_f64,
    }

    deserialize! {
        deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_bytes() deserialize_byte_buf() deserialize_unit() deserialize_seq()
        deserialize_map() deserialize_identifier()
        deserialize_unit_struct(name: &'static str)
        deserialize_tuple(length: usize)
        deserialize_tuple_struct(name: &'static str, length: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
    }
}

struct Children<'r> {
    rest: std::vec::IntoIter<(PathStep, Part)>,
    /// The value of the key that was last given.
    value: Option<Part>,
    /// The array or the object that they are in.
    outer: Part,
    /// The JSON spelling of each key that was read through it.
    converted_keys: HashSet<&'static str>,
    reading: &'r Reading,
}

impl Children<'_> {
    /// Reads a key that JSON would spell differently. It fails if another key has the same value,
    /// since a map would keep only one of the two.
    fn two_way_key<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
        (written, json): &'static (String, String),
    ) -> Result<S::Value, Error> {
        let was_converted = &Cell::new(false);
        let key = seed.deserialize(TwoWayKey { written, json, was_converted })?;
        let is_written = || self.outer.child(&PathStep::Key(json.clone())).is_some();
        if was_converted.get() && (is_written() || !self.converted_keys.insert(json)) {
            return Err(Error::custom(format_args!("{REPEATED_KEY} {json}")));
        }
        Ok(key)
    }
}

impl de::SeqAccess<'static> for Children<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        self.rest.next().map(|(_, item)| Reader::new(item, self.reading).hand_to(seed)).transpose()
    }
}

impl de::MapAccess<'static> for Children<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let Some((PathStep::Key(key), value)) = self.rest.next() else { return Ok(None) };
        self.value = Some(value);
        if let Some(json) = json_spelling(&key) {
            let spellings = remembered([value.address(), 0, 0], || (key, json));
            return (self.two_way_key(seed, spellings).map(Some))
                .inspect_err(|_| self.reading.at_fault.set(Some(value)));
        }
        let one_key: &'static Value = remembered([value.address(), 0, 0], || {
            let mut map = Map::new();
            map.insert(key, Value::Null);
            Value::Object(map)
        });
        one_key
            .deserialize_map(FirstKey(seed))
            .inspect_err(|_| self.reading.at_fault.set(Some(value)))
    }

    fn next_value_seed<S: DeserializeSeed<'static>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let value = self
            .value
            .take()
            .ok_or_else(|| Error::custom("a value was asked for before its key"))?;
        Reader::new(value, self.reading).hand_to(seed)
    }
}

/// Takes the one key of a map.
struct FirstKey<S>(S);

impl<S: DeserializeSeed<'static>> Visitor<'static> for FirstKey<S> {
    type Value = Option<S::Value>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: de::MapAccess<'static>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        map.next_key_seed(self.0)
    }
}

struct Absent;

impl<'de> Deserializer<'de> for Absent {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Error> {
        Err(Error::custom("it is missing"))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_none()
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
