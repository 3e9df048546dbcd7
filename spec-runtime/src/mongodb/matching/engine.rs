//! Walks the expected and actual values side by side.

use std::fmt;

use serde_json::{Map, Value};
use spec_core::{PathStep, ValuePath};

use super::monitoring::{self, Placeholder};
#[cfg(feature = "unified")]
use super::operators::{self, Entities, Operator};
use super::policy::Policy;
use crate::failure::{Difference, Kind, Mismatch};
use crate::mongodb::matching::extended::{self, BsonType, Number};
use crate::mongodb::matching::spelling;

/// Matches values under one policy. Cursor ids are remembered from one call to the next.
pub struct Matcher {
    policy: Policy,
    path: Vec<PathStep>,
    /// Whether `{ $numberLong: "1" }` matches only an int64. A bare `1` names no type.
    holds_to_named_types: bool,
    /// The id that the first cursor placeholder stood for.
    cursor_id: Option<Number>,
    #[cfg(feature = "unified")]
    entities: Option<std::sync::Arc<dyn Entities>>,
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher").field("policy", &self.policy).finish_non_exhaustive()
    }
}

/// Which documents are root-level, and so may have extra keys in the unified format.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Root {
    No,
    This,
    /// This document or, if this is an array, each of its elements.
    #[cfg(feature = "unified")]
    Elements,
}

impl Matcher {
    /// A matcher that has seen nothing yet.
    pub fn new(policy: Policy) -> Self {
        Self {
            policy,
            path: Vec::new(),
            holds_to_named_types: false,
            cursor_id: None,
            #[cfg(feature = "unified")]
            entities: None,
        }
    }

    /// Asserts that `actual` matches `expected`.
    pub fn check(&mut self, expected: &Value, actual: &Value) -> Result<(), Mismatch> {
        self.value(expected, Some(actual), Root::This)
    }

    pub(crate) fn value(
        &mut self,
        expected: &Value,
        actual: Option<&Value>,
        root: Root,
    ) -> Result<(), Mismatch> {
        if let Some(verdict) = self.special(expected, actual, root) {
            return verdict;
        }
        let Some(found) = actual else { return Err(self.mismatch("is missing", expected, None)) };
        let (expected_type, found_type) = (BsonType::of(expected), BsonType::of(found));
        let names_type = self.holds_to_named_types && expected.is_object();
        let is_match = match (expected, found) {
            _ if names_type && expected_type.is_number() && expected_type != found_type => {
                let problem =
                    format!("is of the type {expected_type:?}, but {found_type:?} is stored");
                return Err(about_type(self.mismatch(&problem, expected, actual)));
            }
            _ if expected_type.is_number() => extended::number(expected) == extended::number(found),
            _ if expected_type != found_type => false,
            (Value::Array(wanted), Value::Array(items)) => return self.array(wanted, items, root),
            (Value::Object(wanted), Value::Object(object)) if expected_type == BsonType::Object => {
                return self.object(wanted, object, root);
            }
            (Value::Object(wanted), Value::Object(object)) => self.wrapper(wanted, object),
            _ => expected == found,
        };
        self.require(is_match, "does not match", expected, actual)
    }

    /// The verdict on a placeholder or an operator, if `expected` is one under this policy.
    #[cfg_attr(
        not(feature = "unified"),
        expect(unused_variables, reason = "only operators need `root`")
    )]
    fn special(
        &mut self,
        expected: &Value,
        actual: Option<&Value>,
        root: Root,
    ) -> Option<Result<(), Mismatch>> {
        match self.policy {
            Policy::Subset if extended::is_42(expected) => {
                let exists = actual.is_some_and(|actual| !actual.is_null());
                Some(self.require(exists, "must be present and not null", expected, actual))
            }
            Policy::Subset | Policy::Exact => None,
            Policy::CommandMonitoring => {
                let placeholder = monitoring::placeholder(&self.path, expected)?;
                Some(self.monitoring_placeholder(placeholder, expected, actual))
            }
            #[cfg(feature = "unified")]
            Policy::Unified => self.operator(expected, actual, root),
        }
    }

    fn array(&mut self, expected: &[Value], actual: &[Value], root: Root) -> Result<(), Mismatch> {
        let root = match root {
            #[cfg(feature = "unified")]
            Root::Elements => Root::This,
            Root::This | Root::No => Root::No,
        };
        for (index, wanted) in expected.iter().enumerate() {
            self.within(PathStep::Index(index), |matcher| match actual.get(index) {
                Some(item) => matcher.value(wanted, Some(item), root),
                None => Err(matcher.mismatch("is missing", wanted, None)),
            })?;
        }
        if actual.len() > expected.len() && self.policy != Policy::Subset {
            let problem = format!("has {} elements, not {}", actual.len(), expected.len());
            return Err(of_kind(
                Kind::Extra,
                self.mismatch(&problem, &expected.into(), Some(&actual.into())),
            ));
        }
        Ok(())
    }

    fn object(
        &mut self,
        expected: &Map<String, Value>,
        actual: &Map<String, Value>,
        root: Root,
    ) -> Result<(), Mismatch> {
        for (key, wanted) in expected {
            self.within(PathStep::Key(key.clone()), |matcher| {
                matcher.value(wanted, actual.get(key), Root::No)
            })?;
        }
        let allows_extra_keys = match self.policy {
            Policy::Subset => true,
            Policy::Exact => false,
            Policy::CommandMonitoring => {
                root != Root::No || monitoring::allows_extra_keys(&self.path)
            }
            #[cfg(feature = "unified")]
            Policy::Unified => root != Root::No,
        };
        match actual.keys().find(|key| !allows_extra_keys && !expected.contains_key(*key)) {
            Some(key) => {
                let problem = format!("has the unexpected key {key:?}");
                let mut mismatch =
                    self.mismatch(&problem, &expected.clone().into(), Some(&actual.clone().into()));
                mismatch.0.extra_key = Some(key.clone());
                Err(of_kind(Kind::Extra, mismatch))
            }
            None => Ok(()),
        }
    }

    /// Compares two values of one BSON type such as `$timestamp`, inside which 42 may stand in.
    fn wrapper(&self, expected: &Map<String, Value>, actual: &Map<String, Value>) -> bool {
        let policy = if self.policy == Policy::Subset { Policy::Subset } else { Policy::Exact };
        Matcher::new(policy)
            .object(&spelling::canonical(expected), &spelling::canonical(actual), Root::No)
            .is_ok()
    }

    fn within<T>(&mut self, step: PathStep, check: impl FnOnce(&mut Self) -> T) -> T {
        self.path.push(step);
        let verdict = check(self);
        self.path.pop();
        verdict
    }

    fn require(
        &self,
        holds: bool,
        problem: &str,
        expected: &Value,
        actual: Option<&Value>,
    ) -> Result<(), Mismatch> {
        if holds { Ok(()) } else { Err(self.mismatch(problem, expected, actual)) }
    }

    fn mismatch(&self, problem: &str, expected: &Value, actual: Option<&Value>) -> Mismatch {
        Mismatch(Box::new(Difference {
            path: ValuePath::default().join(&self.path),
            problem: problem.to_owned(),
            kind: if actual.is_some() { Kind::Differs } else { Kind::Missing },
            extra_key: None,
            is_about_type: false,
            expected: expected.clone(),
            actual: actual.cloned(),
            show: extended::shown,
        }))
    }
}

fn of_kind(kind: Kind, mut mismatch: Mismatch) -> Mismatch {
    mismatch.0.kind = kind;
    mismatch
}

fn about_type(mut mismatch: Mismatch) -> Mismatch {
    mismatch.0.is_about_type = true;
    mismatch
}

/// The command monitoring format's placeholders.
impl Matcher {
    fn monitoring_placeholder(
        &mut self,
        placeholder: Placeholder,
        expected: &Value,
        actual: Option<&Value>,
    ) -> Result<(), Mismatch> {
        let positive =
            actual.and_then(extended::number).filter(|number| *number > Number::Integer(0));
        match (placeholder, positive) {
            (Placeholder::ErrorMessage, _) => {
                let has_text =
                    actual.and_then(Value::as_str).is_some_and(|text| text.chars().count() > 1);
                self.require(
                    has_text,
                    "must be a message of more than one character",
                    expected,
                    actual,
                )
            }
            (_, None) => Err(self.mismatch("must be a number above 0", expected, actual)),
            (Placeholder::ErrorCode, Some(_)) => Ok(()),
            (Placeholder::CursorId, Some(id)) => {
                let first = *self.cursor_id.get_or_insert(id);
                self.require(
                    id == first,
                    "must be the same cursor id as before",
                    &extended::from_number(first),
                    actual,
                )
            }
        }
    }
}

/// The unified format's operators.
#[cfg(feature = "unified")]
impl Matcher {
    pub(crate) fn with_entities(entities: &std::sync::Arc<dyn Entities>) -> Self {
        let mut matcher = Self::new(Policy::Unified);
        matcher.entities = Some(entities.clone());
        matcher
    }

    /// For stored documents: nothing may differ, and a number that names its type must have it.
    pub(crate) fn for_stored_documents() -> Self {
        Self { holds_to_named_types: true, ..Self::new(Policy::Exact) }
    }

    /// The verdict of `expected`, if it is an operator.
    fn operator(
        &mut self,
        expected: &Value,
        actual: Option<&Value>,
        root: Root,
    ) -> Option<Result<(), Mismatch>> {
        let (name, operand) = Operator::split(expected)?;
        Some(self.within(PathStep::Key(name.to_owned()), |matcher| {
            let operator = Operator::parse(name, operand).map_err(|problem| {
                of_kind(Kind::Fixture, matcher.mismatch(&problem, operand, actual))
            })?;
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
                let found = BsonType::of(found);
                self.require(
                    types.contains(&found),
                    &format!("does not hold: the type is {}", operators::type_name(found)),
                    operand,
                    actual,
                )
                .map_err(about_type)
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
                let binary = serde_json::json!({ "$binary": { "base64": spelling::base64(&bytes), "subType": "00" } });
                let is_match = found.as_str().map(str::as_bytes) == Some(&bytes)
                    || Matcher::new(Policy::Exact).check(&binary, found).is_ok();
                self.require(is_match, "does not match", operand, actual)
            }
            (Operator::AtMost(limit), Some(found)) => self.require(
                extended::number(found).is_some_and(|number| number <= limit),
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
