//! The distinct results of a report, each of which the page gets once.

use std::collections::HashMap;
use std::ops::Not;

use serde::Serialize;

use crate::report::cell::Cell;
use crate::report::page::published::{Published, Publisher};
use crate::report::standing::{Mark, Standing};
use crate::report::test::{Declaration, Outcome, Test, TestId};

/// How a test stands in a cell. `T` is `&str` while equal results are being merged, and then [`Published`].
#[derive(Eq, Hash, PartialEq, Serialize)]
pub(super) struct Shown<T> {
    mark: Mark,
    #[serde(skip_serializing_if = "Not::not")]
    is_flaky: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    remedy: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    never_fired: Option<T>,
    /// The command that reruns the test, once `--exact NAME` is added. Many tests then share it.
    #[serde(skip_serializing_if = "Option::is_none")]
    command_start: Option<T>,
    /// A command of any other form.
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<T>,
}

pub(super) type ShownResult<'a> = Shown<Published<'a>>;

#[derive(Default)]
pub(super) struct Results<'a>(HashMap<Shown<&'a str>, usize>);

impl<'a> Results<'a> {
    /// The index of what became of `test` in `cell`.
    pub(super) fn of_test(&mut self, cell: &'a Cell, id: &TestId, test: &'a Test) -> usize {
        let mut shown = Shown::marked(Mark::of(test));
        let of_target = cell.parts.iter().find_map(|part| part.commands.get(&id.target));
        match of_target.map(|command| &**command) {
            Some(start) if start.split(' ').any(|word| word == "--") => {
                shown.command_start = Some(start)
            }
            whole => shown.command = whole,
        }
        if let Some(result) = test.result() {
            let has_failed = matches!(result.outcome, Outcome::Failed | Outcome::ExpectedFailure);
            let has_reason = matches!(result.outcome, Outcome::Ignored | Outcome::ExpectedFailure);
            shown.is_flaky = result.flaky;
            shown.remedy = result.declared_to_fail.map(Declaration::remedy);
            shown.reason = has_reason.then(|| result.reason());
            shown.cause = has_failed.then(|| result.cause());
            shown.message = result.message.as_deref();
            shown.never_fired = result.never_fired.as_deref();
            if let Some(rerun) = result.rerun.as_deref() {
                shown.command_start =
                    rerun.strip_suffix(&*id.name).and_then(|own| own.strip_suffix(" --exact "));
                shown.command = shown.command_start.is_none().then_some(rerun);
            }
        }
        self.index_of(shown)
    }

    /// The index of one side of a change.
    pub(super) fn of_standing(&mut self, standing: &'a Standing) -> usize {
        self.index_of(Shown { reason: standing.why.as_deref(), ..Shown::marked(standing.mark) })
    }

    fn index_of(&mut self, shown: Shown<&'a str>) -> usize {
        let next = self.0.len();
        *self.0.entry(shown).or_insert(next)
    }

    /// The results in the order of their indexes.
    pub(super) fn published(self, publisher: &Publisher) -> Vec<ShownResult<'a>> {
        let mut results = Vec::from_iter(self.0);
        results.sort_by_key(|(_, index)| *index);
        let text = |text: Option<&'a str>| text.map(|text| publisher.text(text));
        let published = |(own, _): (Shown<&'a str>, _)| Shown {
            mark: own.mark,
            is_flaky: own.is_flaky,
            remedy: own.remedy,
            reason: text(own.reason),
            cause: text(own.cause),
            message: text(own.message),
            never_fired: text(own.never_fired),
            command_start: text(own.command_start),
            command: text(own.command),
        };
        results.into_iter().map(published).collect()
    }
}

impl Shown<&str> {
    fn marked(mark: Mark) -> Self {
        let (is_flaky, remedy, reason, cause, message, never_fired, command_start, command) =
            Default::default();
        Self { mark, is_flaky, remedy, reason, cause, message, never_fired, command_start, command }
    }
}
