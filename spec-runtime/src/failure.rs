//! Why a case did not pass.

use std::any::Any;
use std::ops::{Deref, DerefMut};

use serde_json::Value;
use spec_core::ValuePath;

use crate::matching::{Difference, Mismatch};

/// The result of any step of a case.
pub(crate) type Checked<T = ()> = Result<T, Failure>;

/// A failed case. It is public only because generated code passes it along.
pub struct Failure(Box<Details>);

pub struct Details {
    pub(crate) cause: Cause,
    pub(crate) headline: String,
    pub(crate) place: Place,
    pub(crate) comparison: Option<Comparison>,
    pub(crate) notes: Vec<String>,
    /// The index in the log of the event at fault.
    pub(crate) event: Option<usize>,
    /// Whether the case asks for something that the driver lacks.
    pub(crate) is_unsupported: bool,
}

pub(crate) enum Cause {
    /// The driver, or the fixture, is wrong.
    Check,
    /// The user's test function panicked with this payload.
    Panic(Box<dyn Any + Send>),
    /// There is no verdict on the driver: time ran out, or the server is not there. `expect_fail`
    /// does not accept this.
    Inconclusive,
}

pub(crate) enum Place {
    /// The case as a whole.
    Case,
    Value(ValuePath),
    #[cfg(feature = "server")]
    Written(spec_core::Position),
}

pub(crate) struct Comparison {
    pub(crate) expected: Value,
    pub(crate) actual: Option<Value>,
}

impl Failure {
    pub(crate) fn new(headline: impl Into<String>) -> Self {
        let headline = headline.into();
        Self(Box::new(Details {
            cause: Cause::Check,
            headline,
            place: Place::Case,
            comparison: None,
            notes: Vec::new(),
            event: None,
            is_unsupported: false,
        }))
    }

    pub(crate) fn inconclusive(headline: impl Into<String>) -> Self {
        Self::new(headline).because(Cause::Inconclusive)
    }

    /// `problem` is worded to follow the path, as in "is missing".
    pub(crate) fn of_value(path: &ValuePath, problem: impl AsRef<str>) -> Self {
        Self::new(format!("{path} {}", problem.as_ref())).at(Place::Value(path.clone()))
    }

    /// A mismatch within the expected value at `base`.
    pub(crate) fn of_mismatch(base: &ValuePath, mismatch: Mismatch) -> Self {
        let Difference { path, problem, expected, actual } = *mismatch.0;
        Self::of_value(&base.join(path.steps()), problem).comparing(expected, actual)
    }

    pub(crate) fn because(mut self, cause: Cause) -> Self {
        self.cause = cause;
        self
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = place;
        self
    }

    pub(crate) fn comparing(mut self, expected: Value, actual: Option<Value>) -> Self {
        self.comparison = Some(Comparison { expected, actual });
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn unsupported(mut self) -> Self {
        self.is_unsupported = true;
        self
    }

    pub(crate) fn on_event(mut self, index: usize) -> Self {
        self.event = Some(index);
        self
    }
}

impl Deref for Failure {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Failure {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}
