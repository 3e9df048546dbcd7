//! Why a case did not pass.

use std::any::Any;
use std::ops::{Deref, DerefMut};

use spec_core::{Position, ValuePath};

use super::answer::{At, Got, Kind};
use super::mismatch::{Difference, Mismatch};
use crate::panic_site::{self, PanicSite};
use crate::threads::payload_text;

/// The result of any step of a case.
pub(crate) type Checked<T = ()> = Result<T, Failure>;

/// A failed case.
pub(crate) struct Failure(Box<Details>);

pub(crate) struct Details {
    pub(crate) cause: Cause,
    pub(crate) headline: String,
    pub(crate) kind: Kind,
    /// Where a pin says that it failed. `place` is for the report, and may be a guess.
    pub(crate) at: At,
    pub(crate) got: Got,
    /// The whole answer as JSON, if `got` is only its first wrong part.
    pub(crate) within: Option<String>,
    /// The key of `got` that was not expected.
    pub(crate) extra_key: Option<String>,
    /// The messages of the case's panics that came before the panic or the error in `got`.
    pub(crate) earlier_panics: Vec<String>,
    /// Whether there may be such panics that could not be traced to the case.
    pub(crate) has_unknown_panics: bool,
    pub(crate) place: Place,
    /// The index of the file that it is in, if that is one beside the fixture.
    pub(crate) file: Option<usize>,
    /// The line and column at fault, for a failure that has no path to a value.
    pub(crate) position: Option<Position>,
    /// The value that the actual one was made from.
    pub(crate) input: Option<ValuePath>,
    pub(crate) comparison: Option<Comparison>,
    pub(crate) notes: Vec<String>,
    /// The index in the log of the event at fault.
    #[cfg(feature = "runners")]
    pub(crate) event: Option<usize>,
    /// Keys of the compared value that differ from run to run, which a pin leaves out.
    pub(crate) varying_keys: &'static [&'static str],
    /// Whether the report says that the case asks for something that the driver lacks.
    pub(crate) is_unsupported: bool,
    /// A panic's message after its first line. The panic hook has shown it already.
    pub(crate) rest_of_panic: String,
    /// Where the test panicked. It is known only once the panic hook is watched.
    pub(crate) panic_site: Option<PanicSite>,
    /// Lines that end the report, and that are no part of what it says went wrong.
    pub(crate) appendix: Vec<String>,
    /// The cause by which the report groups this failure, if the headline does not serve for that.
    pub(crate) summary: Option<String>,
    /// The failures that followed, in a case that was allowed to run on after a mismatch.
    pub(crate) later: Vec<Failure>,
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
}

/// Two values, as compact JSON.
pub(crate) struct Comparison {
    pub(crate) expected: String,
    pub(crate) actual: Option<String>,
    /// The values that those are parts of, if a diff may help.
    pub(crate) wholes: Option<(String, String)>,
    pub(crate) compared_as: ComparedAs,
}

pub(crate) enum ComparedAs {
    Values,
    /// The user's own function compared them, so which parts differ is not known.
    Custom,
    /// The expected and the actual bytes, of which at least one is not text.
    Bytes(Vec<u8>, Vec<u8>),
}

impl Comparison {
    /// Two values of which no diff is to be shown.
    pub(crate) fn new(expected: String, actual: Option<String>) -> Self {
        Self { expected, actual, wholes: None, compared_as: ComparedAs::Values }
    }

    /// Two values that are no part of anything larger.
    pub(crate) fn of_wholes(expected: String, actual: String, compared_as: ComparedAs) -> Self {
        Self {
            wholes: Some((expected.clone(), actual.clone())),
            expected,
            actual: Some(actual),
            compared_as,
        }
    }
}

impl Failure {
    pub(crate) fn new(kind: Kind, headline: impl Into<String>) -> Self {
        let headline = headline.into();
        Self(Box::new(Details {
            cause: Cause::Check,
            headline,
            kind,
            at: At::Case,
            got: Got::Nothing,
            within: None,
            extra_key: None,
            earlier_panics: Vec::new(),
            has_unknown_panics: false,
            place: Place::Case,
            file: None,
            position: None,
            input: None,
            comparison: None,
            notes: Vec::new(),
            #[cfg(feature = "runners")]
            event: None,
            varying_keys: &[],
            is_unsupported: false,
            rest_of_panic: String::new(),
            panic_site: None,
            appendix: Vec::new(),
            summary: None,
            later: Vec::new(),
        }))
    }

    pub(crate) fn inconclusive(headline: impl Into<String>) -> Self {
        Self::new(Kind::Unfinished, headline).because(Cause::Inconclusive)
    }

    pub(crate) fn timeout(limit: std::time::Duration) -> Self {
        Self::inconclusive(format!("the case timed out after {limit:?}"))
            .note("if it is only slow, raise `timeout = \"…\"` or set SPEC_TIMEOUT")
    }

    /// The failure of a test function that panicked with `payload`.
    pub(crate) fn of_panic(payload: Box<dyn Any + Send>) -> Self {
        let text = payload_text(&*payload).to_owned();
        let (first, rest) = text.split_once('\n').unwrap_or((&text, ""));
        let mut failure = Self::new(Kind::Panic, format!("the test panicked: {first}"))
            .got_text(panic_site::message(&*payload))
            .because(Cause::Panic(payload));
        rest.clone_into(&mut failure.rest_of_panic);
        failure.panic_site = panic_site::take(&text);
        failure
    }

    /// `problem` is worded to follow the path, as in "is missing".
    pub(crate) fn of_value(kind: Kind, path: &ValuePath, problem: impl AsRef<str>) -> Self {
        let mut failure = Self::new(kind, format!("{path} {}", problem.as_ref()));
        (failure.at, failure.place) = (At::Path(path.clone()), Place::Value(path.clone()));
        failure
    }

    /// A mismatch within the expected value at `base`.
    pub(crate) fn of_mismatch(base: &ValuePath, mismatch: Mismatch) -> Self {
        let Difference { path, problem, kind, .. } = &*mismatch.0;
        Self::of_value(*kind, &base.join(path.steps()), problem).showing(&mismatch)
    }

    /// Shows the two values of `mismatch`.
    pub(crate) fn showing(mut self, mismatch: &Mismatch) -> Self {
        let Difference { expected, actual, show, extra_key, is_about_type, .. } = &*mismatch.0;
        self.extra_key.clone_from(extra_key);
        let failure = self.compared(Comparison::new(show(expected), actual.as_ref().map(show)));
        match actual {
            Some(actual) if *is_about_type => failure.got(Got::Value(actual.to_string())),
            _ => failure,
        }
    }

    /// Shows `comparison`, whose actual value is what came.
    pub(crate) fn compared(mut self, comparison: Comparison) -> Self {
        let Comparison { actual, wholes, compared_as, .. } = &comparison;
        self.got = match compared_as {
            ComparedAs::Bytes(_, actual) => Got::bytes(actual),
            _ => actual.clone().map_or(Got::Nothing, Got::Value),
        };
        let whole = wholes.as_ref().map(|(_, whole)| whole);
        self.within = whole.filter(|whole| actual.as_ref() != Some(whole)).cloned();
        self.comparison = Some(comparison);
        self
    }

    /// Says what came, for the pin alone.
    pub(crate) fn got(mut self, got: Got) -> Self {
        self.got = got;
        self
    }

    pub(crate) fn got_text(self, text: impl Into<String>) -> Self {
        self.got(Got::Text(text.into()))
    }

    pub(crate) fn because(mut self, cause: Cause) -> Self {
        self.cause = cause;
        self
    }

    /// Names, for the pin alone, an expectation that has no place in a file.
    pub(crate) fn at(mut self, name: impl Into<String>) -> Self {
        self.at = At::Name(name.into());
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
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
