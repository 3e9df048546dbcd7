//! What both CMAP formats share: `error`, `events` and `ignore`, and how they are checked.

use serde_json::Value;

use crate::failure::{Checked, Failure};
use crate::fixture::{Field, Object};
use crate::matching::matches;
use crate::run::{Raised, Scope, Surplus, Visibility};
use crate::{Error, Events};

pub(super) struct Expectations {
    error: Option<Field>,
    events: Option<Field>,
    ignore: Vec<&'static str>,
}

impl Expectations {
    pub(super) fn read(case: &Object<'_>) -> Checked<Self> {
        let present = |key| case.optional(key).filter(|field| !field.is_null());
        let expectations = Self {
            error: present("error"),
            events: present("events"),
            ignore: case.list("ignore", Field::text)?,
        };
        expectations.error.as_ref().map(Field::map).transpose()?;
        case.list("events", Field::map)?;
        Ok(expectations)
    }

    /// Where the driver's events go.
    pub(super) fn sink(&self, scope: &Scope) -> Events {
        let ignore = self.ignore.clone();
        Events::new(scope, None, move |event| {
            if ignore.contains(&event.name) { Visibility::Ignored } else { Visibility::Checked }
        })
    }

    /// Checks how the main thread ended, then the events. `resolve` gives an expectation's value.
    pub(super) fn check(
        &self,
        scope: &Scope,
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
                return Err(expected.differs("was expected, but the main thread raised none", None));
            }
            (Err(Raised { error, operation }), None) => return Err(error.unexpected(&operation)),
            (Err(Raised { error, operation }), Some(expected)) => {
                check(expected, &error.to_value())
                    .map_err(|failure| failure.note(format!("{} raised it", operation.path)))?;
            }
        }
        let Some(events) = &self.events else { return Ok(()) };
        scope.expect_events(
            events,
            |_| true,
            Surplus::Allowed,
            |expected, event| check(expected, &event.to_value()),
        )
    }
}

/// Checks the `version` that both formats carry.
pub(super) fn check_version(file: &Object<'_>) -> Checked {
    match file.optional("version") {
        Some(version) if version.value != 1 => {
            Err(version.fail(format!("is {}, but the runner knows only version 1", version.value)))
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
