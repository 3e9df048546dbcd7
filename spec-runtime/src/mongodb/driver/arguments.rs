//! Options and arguments that cannot be silently ignored.

use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_core::de::DeserializeOwned;
use serde_json::Value;
use spec_core::PathStep;

use super::error::{Error, Lack};
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::matching::extended;
use crate::mongodb::matching::spelling::from_hex;

/// The options or arguments that a fixture gives, in Extended JSON.
///
/// Any that the adapter does not read fails the case, even one that expects an error. So read
/// them all before calling the driver.
#[derive(Default)]
pub struct Arguments(Vec<Argument>);

struct Argument {
    name: &'static str,
    field: Field,
    was_read: AtomicBool,
    /// The nested arguments that `object` or `objects` has handed out for this value.
    parts: OnceLock<Vec<Arguments>>,
}

impl Arguments {
    /// The argument `name`, if the fixture gives it. Ask for a [`Value`] to get it as written.
    pub fn get<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Error> {
        let Some(field) = self.field(name) else { return Ok(None) };
        // A number may be wrapped, as in `{ "$numberLong": "3" }`.
        let parsed = T::deserialize(field.value)
            .or_else(|_| serde_json::from_value(extended::relaxed(field.value)));
        parsed.map(Some).map_err(|error| {
            let given = format!("{name}: {}", field.value);
            Error::lacking(
                Lack::Argument(format!("{given}: {error}")),
                format!("`{given}`: {error}"),
            )
        })
    }

    /// The argument `name`. Its absence fails the case.
    pub fn required<T: DeserializeOwned>(&self, name: &str) -> Result<T, Error> {
        self.get(name)?.ok_or_else(|| {
            Error::lacking(
                Lack::Argument(format!("{name}: None")),
                format!("this without the argument `{name}`"),
            )
        })
    }

    /// The argument `name`, which is a number of milliseconds.
    pub fn millis(&self, name: &str) -> Result<Option<Duration>, Error> {
        Ok(self.get(name)?.map(Duration::from_millis))
    }

    /// The bytes of the argument `name`, which is written `{ $$hexBytes: "…" }`. Its absence fails the case.
    pub fn bytes(&self, name: &str) -> Result<Vec<u8>, Error> {
        let written: Value = self.required(name)?;
        let is_alone = written.as_object().is_some_and(|keys| keys.len() == 1);
        let bytes = written["$$hexBytes"].as_str().filter(|_| is_alone).and_then(from_hex);
        bytes.ok_or_else(|| {
            Error::lacking(
                Lack::Argument(format!("{name}: {written}")),
                format!("`{name}: {written}`, which is not `$$hexBytes`"),
            )
        })
    }

    /// The argument `name` as arguments of its own, each of which must be read in turn.
    pub fn object(&self, name: &str) -> Result<Option<&Self>, Error> {
        Ok(self.parts(name, |field| Ok(vec![Self::of(Some(field))?]))?.and_then(<[Self]>::first))
    }

    /// Does what [`object`](Self::object) does for an array of objects, such as a bulk write's
    /// requests.
    pub fn objects(&self, name: &str) -> Result<Option<&[Self]>, Error> {
        self.parts(name, |field| field.each(|element| Self::of(Some(element))))
    }

    /// The names of the arguments. This does not count as reading them.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|argument| argument.name)
    }

    fn parts(
        &self,
        name: &str,
        split: impl FnOnce(&Field) -> Checked<Vec<Self>>,
    ) -> Result<Option<&[Self]>, Error> {
        let Some(argument) = self.read(name) else { return Ok(None) };
        let parts = split(&argument.field).map_err(|failure| {
            Error::lacking(
                Lack::Argument(format!("{name}: {}", argument.field.value)),
                format!("this: {}", failure.headline),
            )
        })?;
        Ok(Some(argument.parts.get_or_init(|| parts)))
    }

    pub(crate) fn of(object: Option<&Field>) -> Checked<Self> {
        let mut arguments = Self::default();
        for (name, field) in object.map(Field::entries).transpose()?.unwrap_or_default() {
            arguments.insert(name, field)?;
        }
        Ok(arguments)
    }

    pub(crate) fn insert(&mut self, name: &'static str, field: Field) -> Checked {
        if self.0.iter().any(|argument| argument.name == name) {
            return Err(field.invalid(format!("gives `{name}` a second time; remove one")));
        }
        self.0.push(Argument {
            name,
            field,
            was_read: AtomicBool::new(false),
            parts: OnceLock::new(),
        });
        Ok(())
    }

    /// Excuses the adapter from reading `name`, since the runner has acted on it.
    pub(crate) fn mark_read(&self, name: &str) {
        self.read(name);
    }

    /// The argument `name`, which now counts as read.
    pub(crate) fn field(&self, name: &str) -> Option<&Field> {
        self.read(name).map(|argument| &argument.field)
    }

    fn read(&self, name: &str) -> Option<&Argument> {
        let argument = self.0.iter().find(|argument| argument.name == name)?;
        argument.was_read.store(true, Ordering::Relaxed);
        Some(argument)
    }

    /// Fails on the first argument that was never read.
    /// `owner` is the operation or the entity that they are for. Known files hold its name.
    pub(crate) fn check_all_read(&self, owner: &str) -> Checked {
        match self.0.iter().find(|argument| !argument.was_read.load(Ordering::Relaxed)) {
            None => self.0.iter().try_for_each(|Argument { name, parts, .. }| {
let mut parts = parts.get().into_iter().flatten();
parts.try_for_each(|part| part.check_all_read(&format!("{owner}.{name}")))
}),
            Some(Argument { name, field, .. }) => Err(field
                .unsupported(format!("{owner}.{name}"), "was not read by the driver's adapter, so it would have no effect")
                .note(format!(
                    "add to the adapter: let value: Option<spec_runtime::serde_json::Value> = {}.get({name:?})?;",
                    holder(field)
                ))
                ),
        }
    }
}

/// The name that the traits give the `Arguments` that hold `argument`.
fn holder(argument: &Field) -> &'static str {
    let keys = argument.path.steps().iter().rev().filter_map(|step| match step {
        PathStep::Key(key) => Some(key.as_str()),
        PathStep::Index(_) => None,
    });
    match keys.take(2).collect::<Vec<_>>()[..] {
        [_, "poolOptions" | "client"] => "setup.options",
        [_, "args" | "watch"] => "options",
        [_, parent] if parent.ends_with("Options") => "options",
        _ => "arguments",
    }
}

impl fmt::Debug for Arguments {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries =
            self.0.iter().map(|argument| (argument.name.to_owned(), argument.field.value.clone()));
        write!(f, "{}", entries.collect::<Value>())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::{Arguments, Error};
    use crate::failure::Got;
    use crate::mongodb::fixture::{At, Field, Kind};

    #[test]
    fn a_lack_is_pinned_by_its_name_wherever_it_is_asked_for() {
        let field = |value| Field::root(value, "tests[0].operations[2]".parse().unwrap());
        let step = field(json!({ "name": "find" }));
        let arguments = Arguments::of(Some(&field(json!({ "hint": 1 })))).ok().unwrap();
        for (failure, lack) in [
            (Error::unknown_operation("bulkWrite").unexpected(&step), "bulkWrite"),
            (Error::unsupported("two tags").unexpected(&step), "two tags"),
            (arguments.check_all_read("find").unwrap_err(), "find.hint"),
            (arguments.required::<u8>("a").unwrap_err().unexpected(&step), "find.a: None"),
        ] {
            assert!(failure.kind == Kind::Unsupported && matches!(failure.at, At::Case));
            assert!(matches!(&failure.got, Got::Text(got) if got == lack), "{lack}");
        }
    }
}
