//! What a test function is given.

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;
use serde_json::Value;
use spec_core::{PathStep, ValuePath, suggest};

use super::state::Shared;
use crate::failure::{Checked, Comparison, Failure};
use crate::json::packed::{Json, Unrepresentable};
use crate::json::typed::{self, TypeMismatch};
use crate::json::{equality, finite};

/// One case of a fixture.
///
/// ```
/// use spec_runtime::{Case, spec_tests};
///
/// #[spec_tests("uri/*.yml")]
/// fn uri(case: Case) {
///     let uri: String = case.get("uri");
///     case.check("uri", uri.trim());
/// }
/// # fn main() {}
/// ```
#[derive(Clone)]
pub struct Case {
    pub(super) shared: Arc<Shared>,
    /// The case, or a group around it.
    part: Json<'static>,
    value: OnceLock<Value>,
    parent: OnceLock<Option<Value>>,
    file: OnceLock<Value>,
}

impl Case {
    pub(super) fn new(shared: Arc<Shared>) -> Self {
        Self::of_part(shared.source.case(), shared)
    }

    fn of_part(part: Json<'static>, shared: Arc<Shared>) -> Self {
        Self {
            shared,
            part,
            value: OnceLock::new(),
            parent: OnceLock::new(),
            file: OnceLock::new(),
        }
    }

    /// The test's path as `cargo test` lists it. It is the same under any runner or filter, so it
    /// can name a snapshot.
    pub fn name(&self) -> &str {
        &self.shared.source.name
    }

    /// The fixture's path from the suite's root, with `/` on every platform.
    pub fn path(&self) -> &str {
        self.shared.source.entry.path
    }

    /// The case as it is written, with the difference between `1` and `1.0`. Under `strict`, this
    /// does not count as reading its keys.
    pub fn value(&self) -> &Value {
        self.value.get_or_init(|| self.value_of(self.part))
    }

    /// The nearest object that encloses the case, such as its group. A whole file has none. Under
    /// `strict(whole_file)`, this counts as reading all of that object's own keys.
    pub fn parent(&self) -> Option<&Value> {
        self.parent.get_or_init(|| self.enclosing().map(|parent| self.read_around(parent))).as_ref()
    }

    /// The same object as [`parent`](Self::parent), with [`get`](Self::get) and
    /// [`check`](Self::check), so that `strict(whole_file)` knows which of its keys were read.
    pub fn group(&self) -> Option<Self> {
        self.enclosing().map(|group| Self::of_part(group, Arc::clone(&self.shared)))
    }

    /// The whole file. It is parsed only if this is called. Under `strict(whole_file)`, this counts
    /// as reading all of the file's own keys.
    pub fn file(&self) -> &Value {
        match self.shared.source.entry.case_index {
            Some(_) => self.file.get_or_init(|| self.read_around(self.shared.source.file())),
            None => self.value(),
        }
    }

    fn enclosing(&self) -> Option<Json<'static>> {
        let way = self.shared.source.file().way_to(self.part);
        way.into_iter().map(|(outer, _)| outer).rfind(|outer| outer.is_object())
    }

    /// `outer` as a value. All of it now counts as read, but for the way to the case.
    fn read_around(&self, outer: Json<'static>) -> Value {
        let source = &self.shared.source;
        if source.strict.is_some_and(|strict| strict.is_whole_file) {
            let own =
                outer.children().into_iter().filter(|(_, part)| !part.encloses(source.case()));
            own.for_each(|(_, part)| self.mark_all_read(part));
        }
        self.value_of(outer)
    }

    fn mark_all_read(&self, whole: Json<'static>) {
        let mut parts = vec![whole];
        while let Some(part) = parts.pop() {
            self.shared.state.lock().read.insert(part.address());
            parts.extend(part.children().into_iter().map(|(_, child)| child));
        }
    }

    /// The value at `path`, such as `"a.b[0]"`, as a `T`.
    ///
    /// If it does not fit, the case fails at its line. So it does if there is no such value, unless
    /// `T` is an `Option`.
    pub fn get<T: DeserializeOwned>(&self, path: &str) -> T {
        let outcome = self.find(path).and_then(|found| match found {
            Ok(part) => self.read(part),
            Err(missing) => typed::absent().ok_or(missing),
        });
        self.or_stop(outcome)
    }

    /// Fails the case at the line of `path`, unless `actual` is the same JSON as the value there.
    ///
    /// Key order does not count, and numbers compare by value. There are no placeholders and no
    /// Extended JSON.
    pub fn check(&self, path: &str, actual: impl Serialize) {
        let outcome =
            self.find(path).and_then(|found| self.compare(found?, finite::to_json(&actual)));
        self.or_stop(outcome);
    }

    fn compare(&self, expected: Json<'static>, actual: serde_json::Result<String>) -> Checked {
        let source = &self.shared.source;
        let actual = actual
            .map_err(|error| source.failure(expected, format!("cannot be compared: {error}")))?;
        if let Err(unequal) = equality::compare(expected, Json(&actual), equality::BY_VALUE) {
            let mut failure = source.failure(unequal.expected, unequal.problem);
            failure.comparison = Some(Comparison {
                expected: unequal.expected.0.to_owned(),
                actual: unequal.actual.map(|actual| actual.0.to_owned()),
                wholes: Some((expected.0.to_owned(), actual.clone())),
            });
            return Err(failure);
        }
        if source.strict.is_some() {
            self.mark_all_read(expected);
        }
        Ok(())
    }

    /// The part at `path`, or else the failure for its being missing. What leads to it is now read.
    fn find(&self, path: &str) -> Checked<Checked<Json<'static>>> {
        let parsed: ValuePath = path.parse().map_err(Failure::new)?;
        let mut part = self.part;
        for step in parsed.steps() {
            self.shared.state.lock().read.insert(part.address());
            let Some(child) = part.child(step) else { return Ok(Err(self.missing(part, step))) };
            part = child;
        }
        Ok(Ok(part))
    }

    fn missing(&self, outer: Json<'static>, step: &PathStep) -> Failure {
        let keys: Vec<String> = (outer.children().into_iter())
            .filter_map(|(step, _)| if let PathStep::Key(key) = step { Some(key) } else { None })
            .collect();
        let problem = match step {
            PathStep::Key(key) if !keys.is_empty() => {
                format!("has no key `{key}`; {}", suggest::choices(key, &keys))
            }
            PathStep::Key(key) => format!("has no key `{key}`"),
            PathStep::Index(index) => format!("has no element {index}"),
        };
        self.shared.source.failure(outer, problem)
    }

    fn read<T: DeserializeOwned>(&self, part: Json<'static>) -> Checked<T> {
        let source = &self.shared.source;
        let (value, taken) = typed::read::<T>(part).map_err(|TypeMismatch { part, error }| {
            source.failure(part, format!("does not fit `{}`: {error}", std::any::type_name::<T>()))
        })?;
        if source.strict.is_some() {
            let used = taken.used_by::<T>(part);
            self.shared.state.lock().read.extend(used.into_iter().map(Json::address));
        }
        Ok(value)
    }

    /// What cannot be held fails this case, unless it is another case's own.
    fn value_of(&self, part: Json<'static>) -> Value {
        let source = &self.shared.source;
        let substitute = |odd: Unrepresentable<'static>| {
            if source.is_anothers(odd.0) { Ok(odd.stand_in()) } else { Err(odd) }
        };
        self.or_stop(
            part.to_value_with(&substitute).map_err(|odd| source.failure(odd.0, odd.problem())),
        )
    }

    /// Ends the function on a failure. Unwinding directly skips the panic hook and its backtrace.
    pub(super) fn or_stop<T>(&self, outcome: Checked<T>) -> T {
        outcome.unwrap_or_else(|failure| {
            // Nothing will be left to write the report.
            if cfg!(panic = "abort") {
                eprintln!("{}: {}", self.path(), failure.headline);
            }
            self.shared.fail(failure);
            std::panic::resume_unwind(Box::new("the case failed; its report follows"))
        })
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.part.0;
        f.debug_struct("Case")
            .field("path", &self.path())
            .field("value", &format_args!("{value}"))
            .finish()
    }
}

/// What a test function may take.
#[diagnostic::on_unimplemented(
    message = "a fixture cannot be read as `{Self}`",
    note = "take `spec_runtime::Case`, or a type that derives `serde::Deserialize` and borrows nothing"
)]
pub trait FromCase: Sized {
    /// Converts the case, or ends the function with its failure.
    fn from_case(case: Case) -> Self;
}

impl FromCase for Case {
    fn from_case(case: Case) -> Self {
        case
    }
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> FromCase for T {
    fn from_case(case: Case) -> Self {
        case.get("")
    }
}
