//! What a test function may return.

use std::any::Any;
use std::error::Error;
use std::fmt::Debug;
use std::process::ExitCode;

use super::case::Case;
use super::state::Source;
use crate::failure::{Failure, Kind, Mismatch};
use crate::json::packed::Json;

/// What a test function may return.
#[diagnostic::on_unimplemented(
    message = "a test function cannot return `{Self}`",
    note = "return nothing, or `Result<(), E>` where `E` is `Debug`"
)]
pub trait Verdict {
    /// Fails `case`, unless this is a success.
    fn judge(self, case: &Case);
}

/// Fails `case`, unless `returned` is a success.
pub fn judge(returned: impl Verdict, case: &Case) {
    returned.judge(case);
}

impl Verdict for () {
    fn judge(self, _: &Case) {}
}

impl Verdict for ExitCode {
    fn judge(self, case: &Case) {
        if self != Self::SUCCESS {
            // Its `Debug` differs from one platform to the next.
            let code = (0..=u8::MAX).find(|code| Self::from(*code) == self);
            let got = code.map_or_else(|| format!("{self:?}"), |code| format!("ExitCode({code})"));
            case.shared.fail(
                Failure::new(Kind::Error, format!("the test returned {self:?}")).got_text(got),
            );
        }
    }
}

impl<T: Verdict, E: Debug + 'static> Verdict for Result<T, E> {
    fn judge(self, case: &Case) {
        match self {
            Ok(inner) => inner.judge(case),
            Err(error) => case.shared.fail(match as_mismatch(&error) {
                Some(mismatch) => located(&case.shared.source, mismatch),
                None => {
                    let text = format!("{error:?}");
                    Failure::new(Kind::Error, format!("the test returned an error: {text}"))
                        .got_text(text)
                }
            }),
        }
    }
}

fn as_mismatch(error: &dyn Any) -> Option<&Mismatch> {
    let boxed = || error.downcast_ref::<Box<dyn Error>>()?.downcast_ref();
    let shared = || error.downcast_ref::<Box<dyn Error + Send + Sync>>()?.downcast_ref();
    error.downcast_ref().or_else(boxed).or_else(shared)
}

/// A mismatch knows its path only within what was expected. If one part of the case alone has its
/// value at that path, that is the place.
fn located(source: &Source, mismatch: &Mismatch) -> Failure {
    let is_base = |part: Json<'static>| {
        let found = part.at(mismatch.0.path.steps()).and_then(|found| found.to_value().ok());
        found.as_ref() == Some(mismatch.expected())
    };
    let (mut parts, mut bases) = (vec![source.case()], Vec::new());
    while let Some(part) = parts.pop() {
        bases.extend(is_base(part).then_some(part));
        parts.extend(part.children().into_iter().map(|(_, child)| child));
    }
    match bases[..] {
        [base] => Failure::of_mismatch(&source.file().path_to(base), mismatch.clone()),
        _ => {
            let (path, own) = (mismatch.path(), &mismatch.0);
            let at = if own.path.steps().is_empty() { "*".to_owned() } else { format!("*/{path}") };
            Failure::new(own.kind, format!("{path} {}", own.problem)).at(at).showing(mismatch)
        }
    }
}
