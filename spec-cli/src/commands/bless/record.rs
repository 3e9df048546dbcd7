//! What an entry is to say of a new failure, given each of its runs.

use spec_core::protocol::data_pin::DataPin;
use spec_core::protocol::exact;
use spec_core::protocol::failed::Failed;
use spec_core::protocol::order::DEPTHS;
use spec_core::protocol::pin::GAP;
use spec_planner::known::Pins;

use super::variation::common;

/// A small `HashMap` often has one order twice. It has it in this many runs less than once in a hundred.
const RUNS_FOR_AN_ORDER: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Record {
    /// The entry has `tests`. A lack is something that the driver says it does not support.
    Listed { cause: String, pins: Pins, is_lack: bool },
    /// The entry has `test` and this `message`, since the tests' spec-runtime knows no pins.
    Message(Option<String>),
}

/// One run of a failing test. An older spec-runtime gives no data pins, and the oldest no cause.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Run {
    pub(super) failed: Failed,
    pub(super) is_lack: bool,
}

/// Whether `runs` are too few to tell which parts of their failure vary.
pub(super) fn needs_another(runs: &[&Run]) -> bool {
    runs.len() < if runs[0].failed.may_vary_in_order { RUNS_FOR_AN_ORDER } else { 2 }
}

/// The record that accepts each of `runs`, unless they are different failures. `case` is the hash that
/// tells the case from all others, if one does.
pub(super) fn of(runs: &[&Run], case: Option<&str>) -> Option<Record> {
    let first = &runs[0].failed;
    let shape = |failed: &Failed| {
        (failed.sentences.len(), Vec::from_iter(failed.pins.iter().map(|pin| pin.kind.clone())))
    };
    if runs.iter().any(|run| shape(&run.failed) != shape(first)) {
        return None;
    }
    let shared = |part: &dyn Fn(&Failed) -> &str| common(runs.iter().map(|run| part(&run.failed)));
    let says_something = |text: &String| text.contains(|own: char| own != GAP && own != ' ');
    if first.cause.is_empty() {
        let message = shared(&|own| own.searched.first().map_or("", String::as_str));
        return Some(Record::Message(Some(message).filter(says_something)));
    }
    let is_lack = runs.iter().all(|run| run.is_lack && run.failed.cause == first.cause);
    let pins = if first.pins.is_empty() {
        let each = (0..first.sentences.len()).map(|at| shared(&|own| &own.sentences[at]));
        let pins = Vec::from_iter(each.filter(says_something).map(|pin| exact::abbreviated(&pin)));
        if is_lack || pins.is_empty() { Pins::None } else { Pins::Sentences(pins) }
    } else {
        let mut pins = Vec::from_iter((0..first.pins.len()).map(|at| data_pin(runs, at)));
        // A numbered case checks its hash, so that must not change with the rest of its file. The tests
        // that lack one thing share a pin, and so cannot each have a hash.
        let case = first.numbered_case.last().map(String::as_str).or(case.filter(|_| !is_lack));
        pins[0].case = case.unwrap_or_default().to_owned();
        Pins::Data(pins)
    };
    Some(Record::Listed { cause: shared(&|own| &own.cause), pins, is_lack })
}

/// The pin of mismatch number `at`. It allows any order only at the depths where that saves it a gap.
fn data_pin(runs: &[&Run], at: usize) -> DataPin {
    let shared = |depths: &[u8]| {
        let pins = Vec::from_iter(runs.iter().map(|run| run.failed.pins[at].in_any_order(depths)));
        DataPin {
            at: common(pins.iter().map(|pin| &*pin.at)),
            got: common(pins.iter().map(|pin| &*pin.got)),
            within: common(pins.iter().map(|pin| &*pin.within)),
            ..pins[0].clone()
        }
    };
    let mut pin = shared(&[]);
    if answer(&pin).contains(GAP) {
        let kept = |pin: &DataPin| answer(pin).chars().filter(|own| own.is_alphanumeric()).count();
        pin = shared(&Vec::from_iter(DEPTHS));
        for depth in DEPTHS.rev() {
            let others = pin.any_order.iter().copied().filter(|own| *own != depth);
            pin = Some(shared(&Vec::from_iter(others)))
                .filter(|own| kept(own) >= kept(&pin))
                .unwrap_or(pin);
        }
    }
    // Which part of the answer is the first wrong one depends on its order.
    if !pin.any_order.is_empty() && !pin.within.is_empty() {
        pin.at = pin.at.split_once('[').map_or(pin.at.clone(), |(list, _)| format!("{list}{GAP}"));
        pin.got = GAP.to_string();
    }
    pin.abbreviated()
}

/// The text of `pin` that holds all that came.
fn answer(pin: &DataPin) -> &str {
    if pin.within.is_empty() { &pin.got } else { &pin.within }
}
