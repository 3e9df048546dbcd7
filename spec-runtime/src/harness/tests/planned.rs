//! A suite of one file, with no compiler in between.

use std::time::Duration;

use fastrand::Rng;
use serde_json::{Map, Value, json};
use spec_core::table::Table;
use spec_planner::plan::{self, FixturePlan, Plan, Settings};
use spec_planner::read::{self, Syntax};

use crate::failure::Checked;
use crate::function::{self, Case, Progress, Source, Strict};
use crate::harness::Suite;
use crate::harness::function::source;
use crate::harness::report::render;

const TIMEOUT: Duration = Duration::from_secs(600);

/// The suite of a file that holds `yaml`.
pub(super) fn suite(yaml: &str, settings: &Settings, strict: Option<Strict>) -> &'static Suite {
    let (document, _) = read::with_flaws(yaml.as_bytes(), Syntax::Yaml).unwrap();
    let (records, text) =
        plan::pack(&Plan::new(vec![FixturePlan::new("a.yml", &document, settings)], "", settings));
    let table = Table { records: records.leak(), text: text.leak() };
    let bare = Suite::without_options(crate::__spec_origin!(".", ""), table, 0, false, None);
    let sources = vec![yaml.to_owned().leak().as_bytes()].leak();
    Box::leak(Box::new(Suite { sources, strict, shown_root: ".", is_function: true, ..bare }))
}

/// Runs `function` on the suite's first case.
pub(super) fn run(suite: &'static Suite, function: fn(Case)) -> Checked {
    function::call(source(suite, 0), Progress::Free, TIMEOUT, function)
}

/// The report of each case of `yaml` under `function`. It is empty for a pass.
pub(super) fn reports(
    yaml: &str,
    strict: Option<&'static [&'static str]>,
    function: fn(Case),
) -> Vec<String> {
    let suite = suite(
        yaml,
        &Settings::default(),
        strict.map(|listed| Strict { listed, is_whole_file: false }),
    );
    (0..suite.table.test_count())
        .map(|index| report_of(suite, source(suite, index), function))
        .collect()
}

/// The report of the case of `source` under `function`. It is empty for a pass.
pub(super) fn report_of(suite: &Suite, source: Source, function: fn(Case)) -> String {
    let entry = source.entry;
    let verdict = function::call(source, Progress::Free, TIMEOUT, function);
    verdict.err().map(|failure| render(suite, &entry, &failure)).unwrap_or_default()
}

/// A value whose objects have some of the keys `a` and `b`, and whose scalars come from `scalar`.
pub(super) fn random_value(rng: &mut Rng, depth: usize, scalar: fn(&mut Rng) -> Value) -> Value {
    match if depth == 0 { 0 } else { rng.u8(..4) } {
        0 | 1 => scalar(rng),
        2 => {
            json!(Vec::from_iter((0..rng.usize(..3)).map(|_| random_value(rng, depth - 1, scalar))))
        }
        _ => {
            let keys = ["a", "b"].into_iter().take(rng.usize(..3));
            Map::from_iter(keys.map(|key| (key.to_owned(), random_value(rng, depth - 1, scalar))))
                .into()
        }
    }
}
