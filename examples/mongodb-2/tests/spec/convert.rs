//! Turns a fixture's arguments into the driver's types, and its results and errors back.

use mongodb::bson::{self, Bson, Document};
use mongodb::error::{ErrorKind, WriteFailure};
use serde::de::DeserializeOwned;
use spec_runtime::serde_json::Value;
use spec_runtime::{Arguments, Error, block_on};

fn bson_of(arguments: &Arguments, name: &str) -> Result<Bson, Error> {
    Bson::try_from(arguments.required::<Value>(name)?).map_err(Error::unsupported)
}

pub(crate) fn required<T: DeserializeOwned>(arguments: &Arguments, name: &str) -> Result<T, Error> {
    bson::from_bson(bson_of(arguments, name)?)
        .map_err(|_| Error::unsupported(format!("this `{name}`")))
}

/// All the arguments but the `positional` ones, as a type of options that must have each of them.
pub(crate) fn options<T: DeserializeOwned>(
    arguments: &Arguments,
    positional: &[&str],
) -> Result<T, Error> {
    let names = arguments.names().filter(|name| !positional.contains(name));
    let given = names.map(|name| Ok((name.to_owned(), bson_of(arguments, name)?)));
    let given = bson::Deserializer::new(given.collect::<Result<Document, Error>>()?.into());
    let mut dropped = None;
    let options = serde_ignored::deserialize(given, |path| dropped = Some(path.to_string()));
    match dropped {
        Some(name) => Err(Error::unsupported(format!("the option `{name}`"))),
        None => options.map_err(|cause| Error::unsupported(format!("these options: {cause}"))),
    }
}

/// Canonical Extended JSON keeps each value's BSON type.
pub(crate) fn json(value: impl Into<Bson>) -> Value {
    value.into().into_canonical_extjson()
}

pub(crate) fn wait<T>(call: impl Future<Output = mongodb::error::Result<T>>) -> Result<T, Error> {
    block_on(call).map_err(error)
}

pub(crate) fn error(own: mongodb::error::Error) -> Error {
    let error = Error::new(&own.kind).with_labels(own.labels());
    match &*own.kind {
        ErrorKind::Command(e) => error.with_server_error(e.code, &e.code_name, &e.message),
        ErrorKind::Write(WriteFailure::WriteError(e)) => {
            error.with_server_error(e.code, "", &e.message)
        }
        ErrorKind::Write(WriteFailure::WriteConcernError(e)) => {
            error.with_server_error(e.code, &e.code_name, &e.message)
        }
        ErrorKind::BulkWrite(failure) => (failure.write_errors.iter().flatten())
            .fold(error, |error, e| {
                error.with_server_error(e.code, "", &e.message)
            }),
        _ => error,
    }
}
