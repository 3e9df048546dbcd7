//! Reads a fixture strictly: a key that no runner asks for fails the case.

use std::cell::RefCell;
use std::time::Duration;

use serde_core::de::DeserializeOwned;
use serde_json::{Map, Value};
use spec_core::{ValuePath, suggest};

use crate::failure::{Checked, Failure};
use crate::matching::{Matcher, extended};

/// A value in a fixture, with its path.
#[derive(Clone)]
pub(crate) struct Field {
    pub(crate) value: &'static Value,
    pub(crate) path: ValuePath,
}

impl Field {
    /// The value is never freed, since a hung thread may outlive its case and still read it.
    pub(crate) fn root(value: Value, path: ValuePath) -> Self {
        Self { value: Box::leak(Box::new(value)), path }
    }

    /// `problem` is worded to follow the path, as in "must be a string".
    pub(crate) fn fail(&self, problem: impl AsRef<str>) -> Failure {
        Failure::of_value(&self.path, problem)
    }

    /// This expectation was not met: there was `actual` instead.
    pub(crate) fn differs(
        &self,
        problem: impl AsRef<str>,
        actual: impl Into<Option<Value>>,
    ) -> Failure {
        self.fail(problem).comparing(self.value.clone(), actual.into())
    }

    /// Asserts that `actual` matches this expectation.
    pub(crate) fn check(&self, matcher: &mut Matcher, actual: &Value) -> Checked {
        matcher
            .check(self.value, actual)
            .map_err(|mismatch| Failure::of_mismatch(&self.path, mismatch))
    }

    fn must_be(&self, kind: &str) -> Failure {
        self.fail(format!("must be {kind}, not {}", self.value))
    }

    pub(crate) fn is_null(&self) -> bool {
        self.value.is_null()
    }

    pub(crate) fn text(&self) -> Checked<&'static str> {
        self.value.as_str().ok_or_else(|| self.must_be("a string"))
    }

    pub(crate) fn parse<T: DeserializeOwned>(&self) -> Checked<T> {
        serde_json::from_value(extended::relaxed(self.value))
            .map_err(|error| self.fail(format!("is not valid: {error}")))
    }

    pub(crate) fn millis(&self) -> Checked<Duration> {
        let millis = self
            .parse::<f64>()
            .ok()
            .and_then(|millis| Duration::try_from_secs_f64(millis / 1000.0).ok());
        millis.ok_or_else(|| self.must_be("a number of milliseconds, 0 or more"))
    }

    /// The one of `choices` that this string names.
    pub(crate) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Checked<T> {
        let text = self.text()?;
        let found = choices.iter().find(|(name, _)| *name == text);
        found
            .map(|(_, choice)| *choice)
            .ok_or_else(|| self.unknown(&choices.iter().map(|(name, _)| name).collect::<Vec<_>>()))
    }

    /// The one of `choices` that `key`, whose value this is, names.
    #[cfg(feature = "server")]
    pub(crate) fn key_choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Checked<T> {
        let found = choices.iter().find(|(name, _)| *name == key).map(|(_, choice)| *choice);
        found.ok_or_else(|| {
            unknown_key(&self.path, key, &choices.iter().map(|(name, _)| *name).collect::<Vec<_>>())
        })
    }

    /// An empty object, to stand for this object's absent `key`.
    #[cfg(feature = "server")]
    pub(crate) fn empty_object(&self, key: &str) -> Self {
        Self::root(Map::new().into(), self.path.key(key))
    }

    /// This string is none of `names`.
    pub(crate) fn unknown(&self, names: &[impl AsRef<str>]) -> Failure {
        let choices = suggest::choices(self.value.as_str().unwrap_or_default(), names);
        self.fail(format!("is {}, which is unknown; {choices}", self.value))
    }

    pub(crate) fn items(&self) -> Checked<Vec<Field>> {
        let items = self.value.as_array().ok_or_else(|| self.must_be("an array"))?;
        Ok(items
            .iter()
            .enumerate()
            .map(|(index, value)| Field { value, path: self.path.index(index) })
            .collect())
    }

    pub(crate) fn each<T>(&self, read: impl FnMut(&Field) -> Checked<T>) -> Checked<Vec<T>> {
        self.items()?.iter().map(read).collect()
    }

    pub(crate) fn map(&self) -> Checked<&'static Map<String, Value>> {
        self.value.as_object().ok_or_else(|| self.must_be("an object"))
    }

    pub(crate) fn entries(&self) -> Checked<Vec<(&'static str, Field)>> {
        Ok(self
            .map()?
            .iter()
            .map(|(key, value)| (key.as_str(), Field { value, path: self.path.key(key) }))
            .collect())
    }

    /// The key and the value of an object such as `{ insertOne: {…} }`.
    #[cfg(feature = "server")]
    pub(crate) fn only_entry(&self) -> Checked<(&'static str, Field)> {
        let [entry] =
            self.entries()?.try_into().map_err(|_| self.fail("must have exactly one key"))?;
        Ok(entry)
    }

    /// Reads an object with `read`, then fails on any key that `read` did not ask for.
    pub(crate) fn object<T>(&self, read: impl FnOnce(&Object<'_>) -> Checked<T>) -> Checked<T> {
        let object = Object { field: self, map: self.map()?, asked: RefCell::default() };
        let result = read(&object)?;
        object.check_all_asked().map(|()| result)
    }
}

fn unknown_key(path: &ValuePath, key: &str, known: &[&str]) -> Failure {
    let choices =
        if known.is_empty() { "remove it".to_owned() } else { suggest::choices(key, known) };
    Failure::of_value(path, format!("is an unknown key, so it would go unchecked; {choices}"))
}

/// An object being read.
pub(crate) struct Object<'a> {
    field: &'a Field,
    map: &'static Map<String, Value>,
    asked: RefCell<Vec<&'static str>>,
}

impl Object<'_> {
    fn check_all_asked(&self) -> Checked {
        let asked = self.asked.borrow();
        match self.map.keys().find(|key| !asked.contains(&key.as_str())) {
            None => Ok(()),
            Some(key) => Err(unknown_key(&self.field.path.key(key), key, &asked)),
        }
    }

    pub(crate) fn optional(&self, key: &'static str) -> Option<Field> {
        self.accept(&[key]);
        self.map.get(key).map(|value| Field { value, path: self.field.path.key(key) })
    }

    pub(crate) fn required(&self, key: &'static str) -> Checked<Field> {
        self.optional(key).ok_or_else(|| {
            let present: Vec<_> = self.map.keys().map(|key| format!("`{key}`")).collect();
            self.field
                .fail(format!("needs the key `{key}`"))
                .note(format!("its keys are: {}", present.join(", ")))
        })
    }

    /// `key` read with `read`, if it is there.
    pub(crate) fn read<T>(
        &self,
        key: &'static str,
        read: impl FnOnce(&Field) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.optional(key).as_ref().map(read).transpose()
    }

    /// Each element of the array `key` read with `read`; none if it is absent or null.
    pub(crate) fn list<T>(
        &self,
        key: &'static str,
        read: impl FnMut(&Field) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        self.optional(key)
            .filter(|list| !list.is_null())
            .map_or(Ok(Vec::new()), |list| list.each(read))
    }

    /// Accepts keys that are commentary, or that were acted on before the runner started.
    pub(crate) fn accept(&self, keys: &[&'static str]) {
        let mut asked = self.asked.borrow_mut();
        asked.retain(|key| !keys.contains(key));
        asked.extend(keys);
    }
}
