//! The unified format's `$$` operators.

use serde_json::Value;
use spec_core::suggest;

use crate::mongodb::matching::extended::{BsonType, Number};
use crate::mongodb::matching::{extended, spelling};

/// The entities that `$$matchesEntity` and `$$sessionLsid` look up. An error is worded to follow a
/// path.
pub(crate) trait Entities: Send + Sync {
    fn value(&self, name: &str) -> Result<Value, String>;
    fn session_id(&self, name: &str) -> Result<Value, String>;
}

/// The names that the `$type` query operator gives BSON types.
const TYPE_NAMES: [(&str, BsonType); 21] = [
    ("double", BsonType::Double),
    ("string", BsonType::String),
    ("object", BsonType::Object),
    ("array", BsonType::Array),
    ("binData", BsonType::Binary),
    ("undefined", BsonType::Undefined),
    ("objectId", BsonType::ObjectId),
    ("bool", BsonType::Bool),
    ("date", BsonType::Date),
    ("null", BsonType::Null),
    ("regex", BsonType::Regex),
    ("dbPointer", BsonType::DbPointer),
    ("javascript", BsonType::JavaScript),
    ("symbol", BsonType::Symbol),
    ("javascriptWithScope", BsonType::JavaScriptWithScope),
    ("int", BsonType::Int),
    ("timestamp", BsonType::Timestamp),
    ("long", BsonType::Long),
    ("decimal", BsonType::Decimal),
    ("minKey", BsonType::MinKey),
    ("maxKey", BsonType::MaxKey),
];

#[rustfmt::skip]
const OPERATOR_NAMES: [&str; 9] = [
    "$$exists", "$$type", "$$matchesEntity", "$$matchesHexBytes", "$$unsetOrMatches",
    "$$sessionLsid", "$$lte", "$$matchAsDocument", "$$matchAsRoot",
];

pub(crate) enum Operator<'a> {
    Exists(bool),
    Type(Vec<BsonType>),
    MatchesEntity(&'a str),
    MatchesHexBytes(Vec<u8>),
    UnsetOrMatches,
    SessionLsid(&'a str),
    AtMost(Number),
    MatchAsDocument,
    MatchAsRoot,
}

impl<'a> Operator<'a> {
    /// The name and the operand of `value`, if it is written as an operator.
    pub(crate) fn split(value: &'a Value) -> Option<(&'a str, &'a Value)> {
        let (name, operand) =
            value.as_object().filter(|object| object.len() == 1)?.iter().next()?;
        name.starts_with("$$").then_some((name, operand))
    }

    pub(crate) fn parse(name: &str, operand: &'a Value) -> Result<Self, String> {
        let needs = |what: &str| format!("must be {what}");
        let entity = || operand.as_str().ok_or_else(|| needs("an entity's name"));
        match name {
            "$$exists" => operand.as_bool().map(Self::Exists).ok_or_else(|| needs("true or false")),
            "$$type" => {
                let names = operand.as_array().map_or(std::slice::from_ref(operand), Vec::as_slice);
                if names.is_empty() {
                    return Err(needs("one type or more"));
                }
                Ok(Self::Type(
                    names.iter().map(types_named).collect::<Result<Vec<_>, _>>()?.concat(),
                ))
            }
            "$$matchesEntity" => entity().map(Self::MatchesEntity),
            "$$matchesHexBytes" => operand
                .as_str()
                .and_then(spelling::from_hex)
                .map(Self::MatchesHexBytes)
                .ok_or_else(|| needs("pairs of hexadecimal digits")),
            "$$unsetOrMatches" => Ok(Self::UnsetOrMatches),
            "$$sessionLsid" => entity().map(Self::SessionLsid),
            "$$lte" => extended::number(operand).map(Self::AtMost).ok_or_else(|| needs("a number")),
            "$$matchAsDocument" => Ok(Self::MatchAsDocument),
            "$$matchAsRoot" => Ok(Self::MatchAsRoot),
            _ => {
                Err(format!("is an unknown operator; {}", suggest::choices(name, &OPERATOR_NAMES)))
            }
        }
    }
}

fn types_named(name: &Value) -> Result<Vec<BsonType>, String> {
    if name == "number" {
        return Ok(vec![BsonType::Int, BsonType::Long, BsonType::Double, BsonType::Decimal]);
    }
    let known =
        TYPE_NAMES.iter().find(|(known, _)| name == known).map(|(_, bson_type)| vec![*bson_type]);
    known.ok_or_else(|| {
        let choices =
            suggest::choices(name.as_str().unwrap_or_default(), &TYPE_NAMES.map(|(name, _)| name));
        format!("names the unknown type {name}; {choices}")
    })
}

/// The name that `$$type` gives `bson_type`.
pub(super) fn type_name(bson_type: BsonType) -> &'static str {
    TYPE_NAMES[bson_type as usize].0
}
