//! Walks the expected and actual values side by side.

use std::fmt;

use serde_json::{Map, Value};
use spec_core::{Step, ValuePath};

use super::extended::{self, BsonType, Number};
use super::{Difference, Mismatch, Policy, monitoring};

/// Matches values under one policy. Cursor ids are remembered from one call to the next.
pub struct Matcher {
    policy: Policy,
    path: Vec<Step>,
    /// The id that the first cursor placeholder stood for.
    pub(super) cursor_id: Option<Number>,
    #[cfg(feature = "unified")]
    pub(super) entities: Option<std::sync::Arc<dyn super::operators::Entities>>,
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
        let is_match = match (expected, found) {
            _ if expected_type.is_number() => Number::of(expected) == Number::of(found),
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
            self.within(Step::Index(index), |matcher| match actual.get(index) {
                Some(item) => matcher.value(wanted, Some(item), root),
                None => Err(matcher.mismatch("is missing", wanted, None)),
            })?;
        }
        if actual.len() > expected.len() && self.policy != Policy::Subset {
            let problem = format!("has {} elements, not {}", actual.len(), expected.len());
            return Err(self.mismatch(&problem, &expected.into(), Some(&actual.into())));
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
            self.within(Step::Key(key.clone()), |matcher| {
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
                Err(self.mismatch(&problem, &expected.clone().into(), Some(&actual.clone().into())))
            }
            None => Ok(()),
        }
    }

    /// Compares two values of one BSON type such as `$timestamp`, inside which 42 may stand in.
    fn wrapper(&self, expected: &Map<String, Value>, actual: &Map<String, Value>) -> bool {
        let policy = if self.policy == Policy::Subset { Policy::Subset } else { Policy::Exact };
        Matcher::new(policy)
            .object(&extended::canonical(expected), &extended::canonical(actual), Root::No)
            .is_ok()
    }

    pub(super) fn within<T>(&mut self, step: Step, check: impl FnOnce(&mut Self) -> T) -> T {
        self.path.push(step);
        let verdict = check(self);
        self.path.pop();
        verdict
    }

    pub(super) fn require(
        &self,
        holds: bool,
        problem: &str,
        expected: &Value,
        actual: Option<&Value>,
    ) -> Result<(), Mismatch> {
        if holds { Ok(()) } else { Err(self.mismatch(problem, expected, actual)) }
    }

    pub(super) fn mismatch(
        &self,
        problem: &str,
        expected: &Value,
        actual: Option<&Value>,
    ) -> Mismatch {
        Mismatch(Box::new(Difference {
            path: ValuePath::default().join(&self.path),
            problem: problem.to_owned(),
            expected: expected.clone(),
            actual: actual.cloned(),
        }))
    }
}
