//! From a fixture's arguments to the driver's types.

use bson::Bson;
use mongodb::options::CursorType;
use serde::de::DeserializeOwned;
use serde_json::Value;
use spec_runtime::{Arguments, Error};

/// The argument `name` as one of the driver's types. A key that the type would drop is refused.
pub(crate) fn get<T: DeserializeOwned>(
    arguments: &Arguments,
    name: &str,
) -> Result<Option<T>, Error> {
    let value = arguments.get::<Value>(name)?;
    value
        .map(|value| {
            convert(value).map_err(|cause| Error::unsupported(format!("this `{name}`: {cause}")))
        })
        .transpose()
}

pub(crate) fn required<T: DeserializeOwned>(arguments: &Arguments, name: &str) -> Result<T, Error> {
    get(arguments, name)?
        .ok_or_else(|| Error::unsupported(format!("this without the argument `{name}`")))
}

pub(crate) fn convert<T: DeserializeOwned>(value: Value) -> Result<T, String> {
    let bson = Bson::try_from(value).map_err(|error| error.to_string())?;
    let mut dropped = None;
    let converted = serde_ignored::deserialize(bson::Deserializer::new(bson), |key| {
        dropped = Some(key.to_string())
    });
    match dropped {
        Some(key) => Err(format!("it has no `{key}`")),
        None => converted.map_err(|error| error.to_string()),
    }
}

pub(crate) fn cursor_type(arguments: &Arguments) -> Result<Option<CursorType>, Error> {
    Ok(match arguments.get::<String>("cursorType")?.as_deref() {
        None => None,
        Some("nonTailable") => Some(CursorType::NonTailable),
        Some("tailable") => Some(CursorType::Tailable),
        Some("tailableAwait") => Some(CursorType::TailableAwait),
        Some(other) => return Err(Error::unsupported(format!("the cursor type `{other}`"))),
    })
}

pub(crate) fn camel_case(field: &str) -> String {
    let mut words = field.split('_');
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |name, word| name + &word[..1].to_uppercase() + &word[1..])
}

/// The driver's option struct `$type`, with each listed field read from the argument of its name.
macro_rules! options {
    ($arguments:expr, $type:ident: $($field:ident),+) => {{
        let mut options = mongodb::options::$type::default();
        $(options.$field = $crate::arguments::option!($arguments, $field);)+
        options
    }};
}

/// One option. Fixtures name most as the driver does, in camel case.
macro_rules! option {
    ($arguments:expr, max_time) => {
        $arguments.millis("maxTimeMS")?
    };
    ($arguments:expr, max_await_time) => {
        $arguments.millis("maxAwaitTimeMS")?
    };
    ($arguments:expr, max_commit_time) => {
        $arguments.millis("maxCommitTimeMS")?
    };
    ($arguments:expr, expire_after) => {
        $arguments.get("expireAfterSeconds")?.map(std::time::Duration::from_secs)
    };
    ($arguments:expr, expire_after_seconds) => {
        $crate::arguments::option!($arguments, expire_after)
    };
    ($arguments:expr, cursor_type) => {
        $crate::arguments::cursor_type($arguments)?
    };
    ($arguments:expr, let_vars) => {
        $crate::arguments::get($arguments, "let")?
    };
    ($arguments:expr, selection_criteria) => {
        $crate::arguments::get($arguments, "readPreference")?
            .map(mongodb::options::SelectionCriteria::ReadPreference)
    };
    ($arguments:expr, $field:ident) => {
        $crate::arguments::get($arguments, &$crate::arguments::camel_case(stringify!($field)))?
    };
}

pub(crate) use option;
pub(crate) use options;
