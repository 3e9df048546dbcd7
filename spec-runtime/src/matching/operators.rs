//! The unified format's `$$` operators.

use std::sync::Arc;

use serde_json::{Value, json};
use spec_core::{Step, suggest};

use super::extended::{self, BsonType, Number};
use super::{Matcher, Mismatch, Policy, Root};
use crate::failure::Checked;
use crate::fixture::Field;

/// What `$$matchesEntity` and `$$sessionLsid` look up. An error is worded to follow a path.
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

enum Operator<'a> {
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
    fn split(value: &'a Value) -> Option<(&'a str, &'a Value)> {
        let (name, operand) =
            value.as_object().filter(|object| object.len() == 1)?.iter().next()?;
        name.starts_with("$$").then_some((name, operand))
    }

    fn parse(name: &str, operand: &'a Value) -> Result<Self, String> {
        let needs = |what: &str| format!("must be {what}");
        let entity = || operand.as_str().ok_or_else(|| needs("an entity's name"));
        match name {
            "$$exists" => operand.as_bool().map(Self::Exists).ok_or_else(|| needs("true or false")),
            "$$type" => {
                let names = operand.as_array().map_or(std::slice::from_ref(operand), Vec::as_slice);
                Ok(Self::Type(
                    names.iter().map(types_named).collect::<Result<Vec<_>, _>>()?.concat(),
                ))
            }
            "$$matchesEntity" => entity().map(Self::MatchesEntity),
            "$$matchesHexBytes" => operand
                .as_str()
                .and_then(extended::from_hex)
                .map(Self::MatchesHexBytes)
                .ok_or_else(|| needs("pairs of hexadecimal digits")),
            "$$unsetOrMatches" => Ok(Self::UnsetOrMatches),
            "$$sessionLsid" => entity().map(Self::SessionLsid),
            "$$lte" => Number::of(operand).map(Self::AtMost).ok_or_else(|| needs("a number")),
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

/// Refuses a bad operator anywhere in `expected`, even where matching would not reach it.
pub(crate) fn validated(expected: &Field) -> Checked<Field> {
    let children = match expected.value {
        Value::Array(_) => expected.items()?,
        Value::Object(_) => expected.entries()?.into_iter().map(|(_, child)| child).collect(),
        _ => Vec::new(),
    };
    if let Some((name, operand)) = Operator::split(expected.value) {
        Operator::parse(name, operand).map_err(|problem| children[0].fail(problem))?;
    }
    children.iter().try_for_each(|child| validated(child).map(drop))?;
    Ok(expected.clone())
}

impl Matcher {
    pub(crate) fn with_entities(entities: &Arc<dyn Entities>) -> Self {
        let mut matcher = Self::new(Policy::Unified);
        matcher.entities = Some(Arc::clone(entities));
        matcher
    }

    /// The verdict of `expected`, if it is an operator.
    pub(super) fn operator(
        &mut self,
        expected: &Value,
        actual: Option<&Value>,
        root: Root,
    ) -> Option<Result<(), Mismatch>> {
        let (name, operand) = Operator::split(expected)?;
        Some(self.within(Step::Key(name.to_owned()), |matcher| {
            let operator = Operator::parse(name, operand)
                .map_err(|problem| matcher.mismatch(&problem, operand, actual))?;
            matcher.apply(operator, operand, actual, root)
        }))
    }

    fn apply(
        &mut self,
        operator: Operator<'_>,
        operand: &Value,
        actual: Option<&Value>,
        root: Root,
    ) -> Result<(), Mismatch> {
        let entities = self
            .entities
            .clone()
            .ok_or_else(|| "needs an entity map, which only the unified runner has".to_owned());
        let refuse = |matcher: &Self, problem: String| matcher.mismatch(&problem, operand, actual);
        match (operator, actual) {
            (Operator::Exists(wanted), _) => {
                self.require(actual.is_some() == wanted, "does not hold", operand, actual)
            }
            (Operator::UnsetOrMatches, None) => Ok(()),
            (Operator::UnsetOrMatches, Some(_)) => self.value(operand, actual, root),
            (_, None) => Err(self.mismatch("has no value to match", operand, None)),
            (Operator::Type(types), Some(found)) => {
                let (name, found) = TYPE_NAMES[BsonType::of(found) as usize];
                self.require(
                    types.contains(&found),
                    &format!("does not hold: the type is {name}"),
                    operand,
                    actual,
                )
            }
            (Operator::MatchesEntity(name), Some(_)) => {
                let value = entities
                    .and_then(|entities| entities.value(name))
                    .map_err(|problem| refuse(self, problem))?;
                self.value(&value, actual, root)
            }
            (Operator::SessionLsid(name), Some(found)) => {
                let id = entities
                    .and_then(|entities| entities.session_id(name))
                    .map_err(|problem| refuse(self, problem))?;
                self.require(
                    Matcher::new(Policy::Exact).check(&id, found).is_ok(),
                    "does not match",
                    &id,
                    actual,
                )
            }
            (Operator::MatchesHexBytes(bytes), Some(found)) => {
                let binary =
                    json!({ "$binary": { "base64": extended::base64(&bytes), "subType": "00" } });
                let is_match = found.as_str().map(str::as_bytes) == Some(&bytes)
                    || Matcher::new(Policy::Exact).check(&binary, found).is_ok();
                self.require(is_match, "does not match", operand, actual)
            }
            (Operator::AtMost(limit), Some(found)) => self.require(
                Number::of(found).is_some_and(|number| number <= limit),
                "does not hold",
                operand,
                actual,
            ),
            (Operator::MatchAsDocument, Some(found)) => {
                let document = found
                    .as_str()
                    .and_then(|text| serde_json::from_str(text).ok())
                    .filter(Value::is_object);
                let document = document.ok_or_else(|| {
                    refuse(self, "needs a string that holds a JSON document".to_owned())
                })?;
                self.value(operand, Some(&document), Root::No)
            }
            (Operator::MatchAsRoot, Some(_)) => self.value(operand, actual, Root::This),
        }
    }
}
