//! What a test function is given.

use std::cell::Cell;
use std::fmt;
use std::sync::{Arc, OnceLock};

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;
use serde_json::Value;
use spec_core::table::Entry;
use spec_core::{PathStep, invisible_name, suggest};

use super::path::resolve;
use super::state::Shared;
use super::{expected_file, unparsed};
use crate::failure::{At, Checked, ComparedAs, Comparison, Failure, Got, Kind};
use crate::json::equality::Keys;
use crate::json::packed::{Json, Unrepresentable};
use crate::json::spelt::spelt;
use crate::json::{equality, finite, typed};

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
    /// The fixture, or a file beside it.
    entry: Entry<'static>,
    /// The case, a group around it, or the whole of a file beside it.
    part: Json<'static>,
    value: OnceLock<Value>,
}

impl Case {
    pub(super) fn new(shared: Arc<Shared>) -> Self {
        Self::of_part(shared.source.entry, shared.source.case(), shared)
    }

    fn of_part(entry: Entry<'static>, part: Json<'static>, shared: Arc<Shared>) -> Self {
        Self { shared, entry, part, value: OnceLock::new() }
    }

    /// The test's path as `cargo test` lists it. It is the same under any runner or filter, so it
    /// can name a snapshot.
    pub fn name(&self) -> &str {
        &self.shared.source.name
    }

    /// The fixture's path from the suite's root, with `/` on every platform.
    pub fn path(&self) -> &str {
        self.entry.path
    }

    /// The case as it is written, with the difference between `1` and `1.0`. Under `strict`, this
    /// does not count as reading its keys. A file that is not parsed gives its text.
    pub fn value(&self) -> &Value {
        if self.is_group() {
            return self.shared_value(self.part);
        }
        self.value.get_or_init(|| {
            if !self.is_parsed() {
                return self.text().into();
            }
            // Only keys need to be read one by one, so a case that has none is now read.
            self.shared.state.lock().read.insert(self.part.address());
            self.value_of(self.part)
        })
    }

    /// The nearest object that encloses the case, such as its group. A whole file has none. Under
    /// `strict(whole_file)`, this counts as reading all of that object's own keys.
    pub fn parent(&self) -> Option<&Value> {
        self.enclosing().map(|parent| self.read_around(parent))
    }

    /// The same object as [`parent`](Self::parent), with [`get`](Self::get) and
    /// [`check`](Self::check), so that `strict(whole_file)` knows which of its keys were read.
    pub fn group(&self) -> Option<Self> {
        self.enclosing().map(|group| Self::of_part(self.entry, group, Arc::clone(&self.shared)))
    }

    /// The whole file. It is parsed only if this is called. Under `strict(whole_file)`, this counts
    /// as reading all of the file's own keys.
    pub fn file(&self) -> &Value {
        match self.entry.case_index {
            Some(_) => self.read_around(self.shared.source.file()),
            None => self.value(),
        }
    }

    /// The case's file, exactly as it is on disk.
    pub fn bytes(&self) -> &[u8] {
        let index = self.entry.fixture.expect("a function's case has a file");
        self.shared.state.lock().read_files.insert(index);
        self.shared.source.sources[index]
    }

    /// The case's file as text, with any byte order mark and its own line ends. The case fails if the
    /// file is not UTF-8.
    pub fn text(&self) -> &str {
        self.or_stop(std::str::from_utf8(self.bytes()).map_err(|error| {
            let mut failure = self
                .failure(Kind::Fixture, Json(self.entry.file_json), "is not UTF-8")
                .got(Got::bytes(self.bytes()))
                .note("read it with `Case::bytes`");
            failure.position =
                Some(unparsed::position(&self.bytes()[..error.valid_up_to()], error.valid_up_to()));
            failure
        }))
    }

    /// The file that the attribute's `beside(name = "…")` names for this fixture, if there is one.
    ///
    /// It is parsed if its extension is YAML's or JSON's, and its failures point at its own lines.
    /// A `name` that the attribute does not give fails the case.
    pub fn beside(&self, name: &str) -> Option<Self> {
        let source = &self.shared.source;
        let file = source.table.file(source.entry.beside(self.template_named(name))?);
        Some(Self::of_part(file, Json(file.file_json), Arc::clone(&self.shared)))
    }

    /// Fails the case unless `actual`, which is text or bytes, is exactly the file that the
    /// attribute's `beside(name = "…")` names for this fixture, whatever that file's extension.
    ///
    /// A missing file fails the case. With `SPEC_UPDATE=1`, a file that differs or is missing is
    /// written, and the case fails to say so.
    pub fn check_beside(&self, name: &str, actual: impl AsRef<[u8]>) {
        let outcome =
            expected_file::check(&self.shared, self.template_named(name), actual.as_ref());
        match outcome {
            // The function goes on, so that one run writes all of its files.
            Err(failure) if self.shared.source.may_update => {
                self.shared.state.lock().mismatches.push(failure)
            }
            outcome => self.settle(outcome),
        }
    }

    /// The index of `name` in the attribute's `beside`.
    fn template_named(&self, name: &str) -> usize {
        let templates = self.shared.source.beside;
        self.or_stop(templates.iter().position(|(own, _)| *own == name).ok_or_else(|| {
            let names: Vec<_> = templates.iter().map(|(name, _)| *name).collect();
            Failure::new(
                Kind::Fixture,
                format!(
                    "the attribute's `beside` has no `{name}`; {}",
                    suggest::choices(name, &names)
                ),
            )
            .at(format!("{name}:"))
        }))
    }

    fn is_parsed(&self) -> bool {
        !self.entry.file_json.is_empty()
    }

    fn failure(&self, kind: Kind, part: Json<'static>, problem: impl AsRef<str>) -> Failure {
        self.shared.source.failure_in(kind, &self.entry, part, problem)
    }

    fn flaw(&self, flaw: Unrepresentable<'static>) -> Failure {
        self.shared.source.flaw_in(&self.entry, flaw)
    }

    fn enclosing(&self) -> Option<Json<'static>> {
        let way = Json(self.entry.file_json).way_to(self.part);
        way.into_iter().map(|(outer, _)| outer).rfind(|outer| outer.is_object())
    }

    /// Whether this is an object around the case, and not the case or a file beside it.
    fn is_group(&self) -> bool {
        let case = self.shared.source.case();
        self.part.address() != case.address() && self.part.encloses(case)
    }

    /// `outer` as a value. All of it now counts as read, but for the way to the case.
    fn read_around(&self, outer: Json<'static>) -> &'static Value {
        self.shared.state.lock().read_around.insert(outer.address());
        self.shared_value(outer)
    }

    /// The value of `outer`, which encloses cases and is built once for all of them. A part that
    /// no `Value` can hold fails this case, unless it is within another case.
    fn shared_value(&self, outer: Json<'static>) -> &'static Value {
        let source = &self.shared.source;
        let (value, outside_cases): &(Value, Option<Unrepresentable<'static>>) =
            source.once_for(outer, || {
                let outside_cases = Cell::new(None);
                let value = outer.to_value_with(&|odd| {
                    outside_cases
                        .set(outside_cases.get().or((!source.is_in_a_case(odd.0)).then_some(odd)));
                    Ok(odd.stand_in())
                });
                (value.expect("every part has a stand-in"), outside_cases.get())
            });
        if let Some(odd) = outside_cases.or_else(|| source.case().to_value().err()) {
            self.or_stop::<()>(Err(self.flaw(odd)));
        }
        value
    }

    fn mark_all_read(&self, whole: Json<'static>) {
        let mut parts = Vec::from_iter(self.shared.source.strict.map(|_| whole));
        while let Some(part) = parts.pop() {
            self.shared.state.lock().read.insert(part.address());
            parts.extend(part.children().into_iter().map(|(_, child)| child));
        }
    }

    /// The value at `path`, such as `"a.b[0]"`, as a `T`.
    ///
    /// If it does not fit, the case fails at its line. So it does if there is no such value, unless
    /// `T` is an `Option`. A key may have dots, as `http.method` does. If a path can be read in two
    /// ways, its dots divide it, and `["http.method"]` names the one key.
    pub fn get<T: DeserializeOwned>(&self, path: &str) -> T {
        let outcome = match self.find(path) {
            Ok(part) => self.read(part),
            Err(missing) => typed::absent().ok_or_else(|| self.missing(missing)),
        };
        self.or_stop(outcome)
    }

    /// Fails the case at the line of `path`, unless `actual` is the same JSON as the value there.
    ///
    /// Key order does not count, and numbers compare by value. There are no placeholders and no
    /// Extended JSON. The path `""` is the whole case. If its file is not parsed, `actual` is text or
    /// bytes, and must be the file exactly.
    ///
    /// A mismatch ends the function, unless a known file pins this case's mismatches or
    /// `cargo spec bless` is about to. Then the function goes on, so that every check is made.
    pub fn check(&self, path: &str, actual: impl Serialize) {
        let part = self.required(path);
        self.conclude_check(
            part,
            self.comparable(part, &actual).and_then(|actual| self.compare(part, actual)),
        );
    }

    /// The same as [`check`](Self::check), but `is_same` compares the expected value with the actual
    /// one, as is needed for a tolerance or for a list in any order.
    pub fn check_with(
        &self,
        path: &str,
        actual: impl Serialize,
        is_same: impl FnOnce(&Value, &Value) -> bool,
    ) {
        let part = self.required(path);
        let outcome = self.comparable(part, &actual).and_then(|(actual, _)| {
            let expected = if self.is_parsed() { self.value_of(part) } else { self.text().into() };
            let value = Json(&actual).to_value().map_err(|odd| {
                let problem = format!("cannot be compared with what {}", odd.problem());
                self.failure(Kind::Incomparable, part, problem).got(Got::Value(actual.clone()))
            })?;
            is_same(&expected, &value).then_some(()).ok_or_else(|| {
                let comparison =
                    Comparison::of_wholes(expected.to_string(), actual, ComparedAs::Custom);
                self.failure(Kind::Differs, part, "does not match").compared(comparison)
            })
        });
        self.conclude_check(part, outcome);
    }

    fn conclude_check(&self, expected: Json<'static>, outcome: Checked) {
        self.mark_all_read(expected);
        self.settle(outcome);
    }

    /// Ends the function on a mismatch, unless every check is to run.
    fn settle(&self, outcome: Checked) {
        match outcome {
            Err(mismatch) if self.shared.source.runs_every_check => {
                self.shared.state.lock().mismatches.push(mismatch)
            }
            outcome => self.or_stop(outcome),
        }
    }

    fn comparable(
        &self,
        expected: Json<'static>,
        actual: &impl Serialize,
    ) -> Checked<(String, Keys)> {
        finite::to_json(actual).map_err(|error| {
            self.failure(Kind::Incomparable, expected, format!("cannot be compared: {error}"))
                .got(Got::Value(spelt(actual)))
        })
    }

    fn compare(&self, expected: Json<'static>, (actual, keys): (String, Keys)) -> Checked {
        if !self.is_parsed() {
            return unparsed::compare(self.bytes(), &actual, &|kind, problem| {
                self.failure(kind, expected, problem)
            });
        }
        if let Some(flaw) = expected.first_flaw() {
            let mut failure = self.flaw(flaw);
            failure.within = Some(actual);
            return Err(failure);
        }
        if let Err(unequal) = equality::compare(expected, Json(&actual), equality::BY_VALUE, keys) {
            let kind = match unequal.actual {
                None => Kind::Missing,
                Some(_) if unequal.has_extra => Kind::Extra,
                Some(_) => Kind::Differs,
            };
            let mut failure =
                self.failure(kind, unequal.expected, unequal.problem).compared(Comparison {
                    expected: unequal.expected.0.to_owned(),
                    actual: unequal.actual.map(|actual| actual.0.to_owned()),
                    wholes: Some((expected.0.to_owned(), actual.clone())),
                    compared_as: ComparedAs::Values,
                });
            let texts = unequal.expected.as_text().zip(unequal.actual.and_then(Json::as_text));
            failure.notes.extend(texts.and_then(|(expected, actual)| {
                unparsed::saving_note(expected.as_bytes(), actual.as_bytes())
            }));
            return Err(failure);
        }
        Ok(())
    }

    /// The part at `path`, or else the last part on the way and the step that it lacks.
    ///
    /// Every object and array on the path is marked as read, and so is a null, which says only that
    /// there is nothing below it. Any other value on the path says something that nobody has seen.
    fn find(&self, path: &str) -> Result<Json<'static>, (Json<'static>, PathStep)> {
        let parsed = self.or_stop(
            resolve(self.part, path)
                .map_err(|cause| Failure::new(Kind::Fixture, cause.to_string()).got_text(path)),
        );
        parsed.steps().iter().try_fold(self.part, |part, step| {
            if let Some(flaw) = part.own_flaw() {
                self.or_stop::<()>(Err(self.flaw(flaw)));
            }
            let suits_step =
                if let PathStep::Key(_) = step { part.is_object() } else { part.is_array() };
            if suits_step || part.0 == "null" {
                self.shared.state.lock().read.insert(part.address());
            }
            part.child(step).ok_or_else(|| (part, step.clone()))
        })
    }

    fn required(&self, path: &str) -> Json<'static> {
        self.or_stop(self.find(path).map_err(|missing| self.missing(missing)))
    }

    /// Placing a failure walks the whole file, so it is not made for an `Option` that may be absent.
    fn missing(&self, (outer, step): (Json<'static>, PathStep)) -> Failure {
        let keys: Vec<String> = (outer.children().into_iter())
            .filter_map(|(step, _)| if let PathStep::Key(key) = step { Some(key) } else { None })
            .collect();
        let problem = match &step {
            PathStep::Key(key) if !keys.is_empty() => {
                format!("has no key `{key}`; {}", suggest::choices(key, &keys))
            }
            PathStep::Key(key) => format!("has no key `{key}`"),
            PathStep::Index(index) => format!("has no element {index}"),
        };
        let mut failure = self.failure(Kind::Fixture, outer, problem);
        if let At::Path(path) = &mut failure.at {
            *path = path.join(&[step]);
        }
        failure.notes.extend(keys.into_iter().chain(outer.as_text()).find_map(|text| {
            Some(format!("{text:?} has {}", text.chars().find_map(invisible_name)?))
        }));
        failure
    }

    fn read<T: DeserializeOwned>(&self, part: Json<'static>) -> Checked<T> {
        let source = &self.shared.source;
        let name = std::any::type_name::<T>();
        if !self.is_parsed() {
            return serde_json::from_value(self.text().into()).map_err(|error| {
                let problem = format!("is text, which does not fit `{name}`: {error}");
                self.failure(Kind::Fixture, part, problem).got_text(format!("{name}: {error}"))
            });
        }
        let (value, taken) = typed::read::<T>(part).map_err(|misfit| {
            let problem = format!("does not fit `{name}`: {}", misfit.error);
            self.failure(Kind::Fixture, misfit.part, problem)
                .got_text(format!("{name}: {}", misfit.without_our_words()))
        })?;
        if source.strict.is_some() {
            let used = taken.used_by::<T>(part);
            self.shared.state.lock().read.extend(used.into_iter().map(Json::address));
        }
        Ok(value)
    }

    fn value_of(&self, part: Json<'static>) -> Value {
        let source = &self.shared.source;
        let substitute = |odd: Unrepresentable<'static>| {
            let is_in_another_case = !source.case().encloses(odd.0) && source.is_in_a_case(odd.0);
            if is_in_another_case { Ok(odd.stand_in()) } else { Err(odd) }
        };
        self.or_stop(part.to_value_with(&substitute).map_err(|odd| self.flaw(odd)))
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
        let value = self.part.as_written();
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
