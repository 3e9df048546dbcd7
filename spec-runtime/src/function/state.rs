//! What is known of a running case, on whichever thread it is used.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Instant;

use spec_core::cell::Cell;
use spec_core::files::beside::PathTemplate;
use spec_core::files::glob::Glob;
use spec_core::table::{Entry, Table};

use crate::failure::{Failure, Kind};
use crate::json::outline::remembered;
use crate::json::packed::{Json, Unrepresentable};
use crate::threads::Watched;

/// Where a case comes from.
pub(crate) struct Source {
    pub(crate) table: Table<'static>,
    /// The cell that settles the entries of `table`, if they were built for any.
    pub(crate) cell: Option<&'static dyn Cell>,
    pub(crate) entry: Entry<'static>,
    /// The test's name as cargo lists it.
    pub(crate) name: String,
    pub(crate) strict: Option<Strict>,
    /// The keys of the `name` template.
    pub(crate) template_keys: &'static [&'static str],
    /// The test's number in `table`.
    pub(crate) index: usize,
    /// The bytes of each file in `table`.
    pub(crate) sources: &'static [&'static [u8]],
    /// The names and the templates of `beside`.
    pub(crate) beside: &'static [(&'static str, &'static str)],
    /// The suite's pattern, and the folder that it starts from.
    pub(crate) pattern: &'static str,
    pub(crate) root: PathBuf,
    /// Whether `check_beside` rewrites a file that differs.
    pub(crate) may_update: bool,
    /// Whether each case runs in a process of its own, as under nextest.
    pub(crate) has_own_process: bool,
    /// Whether the function goes on after a `check` that fails, so that each mismatch can be pinned.
    pub(crate) runs_every_check: bool,
    /// Whether a panic or an error that ends the function is pinned with the panics before it.
    pub(crate) pins_earlier_panics: bool,
}

/// The attribute's `strict(…)`.
#[derive(Clone, Copy)]
pub struct Strict {
    /// The keys that count as read.
    pub listed: &'static [&'static str],
    /// Whether what is around the case must be read too.
    pub is_whole_file: bool,
}

impl Source {
    pub(super) fn file(&self) -> Json<'static> {
        Json(self.entry.file_json)
    }

    pub(super) fn case(&self) -> Json<'static> {
        Json(self.entry.case_json)
    }

    /// A failure at `part` of the case's own file. `problem` is worded to follow its path.
    pub(super) fn failure(
        &self,
        kind: Kind,
        part: Json<'static>,
        problem: impl AsRef<str>,
    ) -> Failure {
        self.failure_in(kind, &self.entry, part, problem)
    }

    /// The failure of a part of `file` that no value can hold.
    pub(super) fn flaw_in(&self, file: &Entry<'static>, flaw: Unrepresentable<'static>) -> Failure {
        self.failure_in(Kind::Fixture, file, flaw.0, flaw.problem()).got_text(flaw.0.as_written())
    }

    /// A failure at `part` of `file`, which may be a file beside the fixture.
    pub(super) fn failure_in(
        &self,
        kind: Kind,
        file: &Entry<'static>,
        part: Json<'static>,
        problem: impl AsRef<str>,
    ) -> Failure {
        let mut failure = Failure::of_value(kind, &Json(file.file_json).path_to(part), problem);
        failure.file = file.fixture.filter(|_| file.fixture != self.entry.fixture);
        failure
    }

    /// The path from the root that template number `template` of `beside` gives for the fixture of
    /// `entry`, whether or not the file exists.
    pub(super) fn path_beside(&self, entry: &Entry<'static>, template: usize) -> String {
        const VALID: &str = "the macro has read it";
        if let Some(index) = entry.beside(template) {
            return self.table.file(index).path.to_owned();
        }
        let literal = Glob::new(self.pattern).expect(VALID);
        let classes = literal.with_classes().filter(|classes| classes.matches(entry.path));
        let template = PathTemplate::new(self.beside[template].1).expect(VALID);
        template.path_for(&classes.unwrap_or(literal), entry.path)
    }

    /// Calls `make` once for `part`, and shares the result among all the cases of this suite.
    pub(super) fn once_for<T: Send + Sync + 'static>(
        &self,
        part: Json<'static>,
        make: impl FnOnce() -> T,
    ) -> &'static T {
        // The compiler may merge the tables of two suites, which can then differ only in this list.
        let listed =
            self.strict.map_or(0, |strict| strict.listed.as_ptr() as usize + strict.listed.len());
        remembered([self.table.records.as_ptr() as usize, listed, part.address()], make)
    }

    /// Every case of the file, in order.
    fn cases_of_file(&self) -> &'static [Json<'static>] {
        let first = self.index - self.entry.case_index.unwrap_or(0);
        let is_in_file = |entry: &Entry<'_>| entry.fixture == self.entry.fixture;
        let cases = || {
            self.table.entries_from(first).take_while(is_in_file).map(|entry| Json(entry.case_json))
        };
        self.once_for::<Vec<_>>(self.file(), || cases().collect())
    }

    /// Whether `part` is a case of the file, or encloses one.
    pub(super) fn holds_a_case(&self, part: Json<'static>) -> bool {
        let cases = self.cases_of_file();
        let next = cases.partition_point(|case| case.address() < part.address());
        cases.get(next).is_some_and(|case| part.encloses(*case))
    }

    /// Whether `part` is within a case of the file.
    pub(super) fn is_in_a_case(&self, part: Json<'static>) -> bool {
        let cases = self.cases_of_file();
        let next = cases.partition_point(|case| case.address() <= part.address());
        next.checked_sub(1).is_some_and(|last| cases[last].encloses(part))
    }
}

/// How far a case has got.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Progress {
    /// The function has not begun. Another attribute, such as `#[serial]`, may be keeping it waiting.
    Waiting,
    /// The function has begun, and must still report that it has ended.
    Begun,
    /// Nothing more is needed of it than that its thread ends.
    Free,
}

pub(super) struct State {
    pub(super) progress: Progress,
    /// When the case's timeout began to count.
    pub(super) started: Option<Instant>,
    pub(super) has_ended: bool,
    /// The checks that failed and did not end the function, in order.
    pub(super) mismatches: Vec<Failure>,
    /// The first failure that ended it. It stands even if the function catches the unwinding.
    pub(super) failure: Option<Failure>,
    /// The address of each part that has been read.
    pub(super) read: HashSet<usize>,
    /// The address of each object around the case that has been read whole.
    pub(super) read_around: HashSet<usize>,
    /// The index of each file whose bytes have been read.
    pub(super) read_files: HashSet<usize>,
}

pub(super) struct Shared {
    pub(super) source: Source,
    pub(super) state: Watched<State>,
}

impl Shared {
    pub(super) fn new(source: Source, progress: Progress, started: Option<Instant>) -> Self {
        let state = State {
            progress,
            started,
            has_ended: false,
            mismatches: Vec::new(),
            failure: None,
            read_around: HashSet::new(),
            read: HashSet::new(),
            read_files: HashSet::new(),
        };
        Self { source, state: Watched::new(state) }
    }

    pub(super) fn fail(&self, failure: Failure) {
        self.state.lock().failure.get_or_insert(failure);
    }

    pub(super) fn advance(&self, progress: Progress) {
        let mut state = self.state.lock();
        state.progress = progress;
        state.started.get_or_insert_with(Instant::now);
    }
}
