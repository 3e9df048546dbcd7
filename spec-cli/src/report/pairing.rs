//! Finds each test of an earlier cell in a later one, though the test may have been renamed.

use std::collections::HashMap;
use std::hash::Hash;

use super::cell::Cell;
use super::test::{Test, TestId, TestResult};

pub(super) type Entry<'a> = (&'a TestId, &'a Test);

pub(super) struct Pairing<'a> {
    /// Each test that both cells have: as it was, and as it is.
    pub(super) pairs: Vec<[Entry<'a>; 2]>,
    pub(super) only_before: Vec<Entry<'a>>,
    pub(super) only_now: Vec<Entry<'a>>,
}

/// What to do with several tests on one side that have the same key.
#[derive(Clone, Copy, PartialEq)]
enum Namesakes {
    PairInOrder,
    Leave,
}

impl<'a> Pairing<'a> {
    /// Pairs the tests by the surest sign first.
    ///
    /// A case's name depends on its neighbours, so adding one case can rename others, or give one
    /// case the name that another had. Its file and its description stay the same.
    pub(super) fn new(before: &'a Cell, now: &'a Cell) -> Self {
        let [only_before, only_now] = [before, now].map(|cell| Vec::from_iter(&cell.tests));
        let mut pairing = Self { pairs: Vec::new(), only_before, only_now };
        let description = |test: &'a Test| test.result()?.description.as_ref();
        let file = |test: &'a Test| test.result()?.file.as_ref();
        pairing.pair(Namesakes::Leave, |(id, test)| Some((id, description(test))));
        pairing.pair(Namesakes::PairInOrder, |(_, test)| {
            Some((&test.suite, file(test)?, description(test)?))
        });
        pairing.pair(Namesakes::Leave, |(id, _)| Some(id));
        // The suite or the file was renamed.
        pairing.pair(Namesakes::Leave, |(_, test)| Some((file(test)?, description(test)?)));
        pairing.pair(Namesakes::Leave, |(_, test)| Some((&test.suite, description(test)?)));
        if !(before.is_listed() && now.is_listed()) {
            // An earlier release's report has no descriptions, and no targets for its other tests.
            pairing.pair(Namesakes::Leave, |(id, test)| {
                Some((&test.suite, file(test)?, id.name.rsplit("::").next()))
            });
            pairing.pair(Namesakes::Leave, |(id, test)| test.suite.is_none().then_some(&id.name));
        }
        pairing
    }

    /// Pairs those of the tests still unpaired that have the same `key`.
    fn pair<K: Eq + Hash>(&mut self, namesakes: Namesakes, key: impl Fn(Entry<'a>) -> Option<K>) {
        let mut by_key = HashMap::<_, [Vec<Entry<'a>>; 2]>::new();
        let mut unpaired = [&mut self.only_before, &mut self.only_now];
        for (side, entries) in unpaired.iter_mut().enumerate() {
            entries.retain(|&entry| {
                key(entry).map(|key| by_key.entry(key).or_default()[side].push(entry)).is_none()
            });
        }
        for mut sides in by_key.into_values() {
            let line = |test: &Test| test.result().and_then(|result: &TestResult| result.line);
            sides.iter_mut().for_each(|side| side.sort_by_key(|&(id, test)| (line(test), id)));
            let count = match [sides[0].len(), sides[1].len()] {
                [1, 1] => 1,
                [before, now] if namesakes == Namesakes::PairInOrder => before.min(now),
                _ => 0,
            };
            self.pairs.extend((0..count).map(|index| [sides[0][index], sides[1][index]]));
            for (entries, side) in unpaired.iter_mut().zip(&sides) {
                entries.extend(&side[count..]);
            }
        }
    }
}
