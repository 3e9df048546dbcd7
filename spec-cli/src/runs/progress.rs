//! Says how far a matrix has come: in a line for each cell and, at a terminal, as its tests end.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::tally::Tally;
use crate::report::Cell;
use crate::system::status_line::StatusLine;

const REFRESH_INTERVAL: Duration = Duration::from_millis(100);
/// A terminal that cannot keep a line at its foot gets a new line this often, at most.
const PLAIN_INTERVAL: Duration = Duration::from_secs(2);

pub(super) struct Progress {
    /// How many cells there are. Nothing is said if there is one.
    cells: usize,
    /// Such as "2 of 8: 8.0 sharded".
    heading: String,
    start: Instant,
    /// How many tests failed in the cells that have ended.
    failures: usize,
    /// The thread that keeps the terminal up to date, and the way to reach it.
    painter: Option<(Sender<Stage>, JoinHandle<()>)>,
}

/// What the painter shows, until it is given the next.
struct Stage {
    heading: String,
    earlier_failures: usize,
    /// The tests that are chosen and the count of those that have ended, once they are listed.
    tests: Option<(usize, Tally)>,
}

impl Progress {
    pub(super) fn new(cells: usize) -> Self {
        let painter = (cells > 1 && io::stderr().is_terminal()).then(|| {
            let (sender, stages) = mpsc::channel();
            (sender, thread::spawn(move || paint(&stages)))
        });
        Self { cells, heading: String::new(), start: Instant::now(), failures: 0, painter }
    }

    /// The cell at `index`, which is called `title`, begins.
    pub(super) fn begin(&mut self, index: usize, title: &str) {
        self.heading = format!("{} of {}: {title}", index + 1, self.cells);
        self.start = Instant::now();
        if self.cells > 1 {
            eprintln!("\n{:>12} {}", "Cell", self.heading);
        }
        self.show(None);
    }

    /// This many tests are `chosen`, and `tally` will count them.
    pub(super) fn listed(&self, chosen: usize, tally: Tally) {
        self.show(Some((chosen, tally)));
    }

    /// The cell has ended like this.
    pub(super) fn end(&mut self, cell: &Cell) {
        self.failures += cell.tests.values().filter(|test| test.is_red()).count();
        if self.cells > 1 {
            let (verdict, seconds) =
                (if cell.is_green() { "Green" } else { "Red" }, self.start.elapsed());
            eprintln!(
                "{verdict:>12} {} in {:.0} s: {}",
                self.heading,
                seconds.as_secs_f64(),
                cell.summary()
            );
        }
    }

    fn show(&self, tests: Option<(usize, Tally)>) {
        if let Some((painter, _)) = &self.painter {
            let (heading, earlier_failures) = (self.heading.clone(), self.failures);
            // A painter that has panicked has printed why.
            let _ = painter.send(Stage { heading, earlier_failures, tests });
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, painter)) = self.painter.take() {
            drop(sender);
            let _ = painter.join();
        }
    }
}

impl Stage {
    fn text(&mut self) -> String {
        let (tests, failures) = match &mut self.tests {
            None => ("getting ready".to_owned(), 0),
            Some((chosen, tally)) => {
                let (done, failures) = tally.count();
                // Doctests are listed as one, and end one by one.
                (format!("{done}/{} tests", done.max(*chosen)), failures)
            }
        };
        // The counts come before the cell's name could be cut off.
        format!(
            " {tests}, {} failed so far, in cell {} ",
            self.earlier_failures + failures,
            self.heading
        )
    }
}

/// Shows each of `stages`, until there are no more.
fn paint(stages: &mpsc::Receiver<Stage>) {
    let (mut line, mut stage, mut shown, mut printed_at) =
        (StatusLine::new(), None, String::new(), None);
    loop {
        line.heed_signals();
        match stages.recv_timeout(REFRESH_INTERVAL) {
            Ok(next) => (stage, printed_at) = (Some(next), None),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        let Some(text) = stage.as_mut().map(Stage::text).filter(|text| *text != shown) else {
            continue;
        };
        if !line.show(&text) {
            if printed_at.is_some_and(|at: Instant| at.elapsed() < PLAIN_INTERVAL) {
                continue;
            }
            eprintln!("{:>12}{text}", "Progress");
            printed_at = Some(Instant::now());
        }
        shown = text;
    }
}
