//! What both CMAP formats share: `error`, `events` and `ignore`, and how they are checked.

use std::time::Duration;

use serde_json::Value;

use crate::mongodb::driver::Error;
use crate::mongodb::fixture::{Checked, Failure, Field, Kind, Object};
use crate::mongodb::matching::matches;
use crate::mongodb::run::{
    EventDeadline, Events, Raised, Scope, Surplus, Visibility, Workers, expect_events,
};

pub(super) struct Expectations {
    error: Option<Field>,
    events: Option<Field>,
    ignore: Vec<&'static str>,
}

impl Expectations {
    pub(super) fn read(case: &Object<'_>) -> Checked<Self> {
        let expectations = Self {
            error: case.optional("error").filter(|error| !error.is_null()),
            events: case.optional("events"),
            ignore: case.list("ignore", Field::text)?,
        };
        expectations.error.as_ref().map(Field::map).transpose()?;
        case.read("events", |events| events.each(Field::map))?;
        Ok(expectations)
    }

    /// Where the driver's events go.
    pub(super) fn sink(&self, scope: &Scope) -> Events {
        let ignore = self.ignore.clone();
        Events::new(scope, None, move |event| {
            if ignore.contains(&event.name) { Visibility::Ignored } else { Visibility::Checked }
        })
    }

    /// Checks how the main thread ended, then the other threads, then the events.
    /// `resolve` gives an expectation's value.
    pub(super) fn check(
        &self,
        (scope, workers): (&Scope, &Workers),
        main: Result<(), Raised>,
        resolve: impl Fn(&Field) -> Checked<Value>,
    ) -> Checked {
        let check = |expected: &Field, actual: &Value| {
            matches(&resolve(expected)?, actual)
                .map_err(|mismatch| Failure::of_mismatch(&expected.path, mismatch))
        };
        match (main, &self.error) {
            (Ok(()), None) => {}
            (Ok(()), Some(expected)) => {
                return Err(expected.unmet(
                    Kind::NoError,
                    "was expected, but the main thread raised none",
                    None,
                ));
            }
            (Err(Raised { error, operation }), None) => return Err(error.unexpected(&operation)),
            (Err(Raised { error, operation }), Some(expected)) => {
                check(expected, &error.to_value())
                    .map_err(|failure| failure.note(format!("{} raised it", operation.path)))?;
            }
        }
        workers.drain(Duration::MAX)?;
        let Some(events) = &self.events else { return Ok(()) };
        expect_events(
            scope,
            (events, Surplus::Allowed),
            EventDeadline::from_now(),
            |_| true,
            |expected, event| check(expected, &event.to_value()),
        )
    }
}

/// Checks the `version` that both formats carry.
pub(super) fn check_version(file: &Object<'_>) -> Checked {
    match file.optional("version") {
        Some(version) if version.value != 1 => {
            Err(version
                .invalid(format!("is {}, but the runner knows only version 1", version.value)))
        }
        _ => Ok(()),
    }
}

/// Sorts the result of a call to the driver: its own errors may be expected, the adapter's never.
pub(super) fn sorted<T>(operation: &Field, result: Result<T, Error>) -> Checked<Result<T, Raised>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(error) => {
            Ok(Err(Raised { error: error.raised_by(operation)?, operation: operation.clone() }))
        }
    }
}
