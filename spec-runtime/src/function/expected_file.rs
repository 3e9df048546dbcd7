//! Compares a function's output with the file beside its fixture, byte for byte.

use super::state::Shared;
use super::{sharing, unparsed};
use crate::failure::{Checked, Failure, Got, Kind};
use crate::json::packed::Json;

/// Fails unless `actual` is the file that template number `template` of `beside` names.
pub(super) fn check(shared: &Shared, template: usize, actual: &[u8]) -> Checked {
    let source = &shared.source;
    let (path, index) =
        (source.path_beside(&source.entry, template), source.entry.beside(template));
    let name = source.beside[template].0;
    let comparison = match index {
        Some(index) => {
            shared.state.lock().read_files.insert(index);
            let file = source.table.file(index);
            let blame =
                |kind, problem: &str| source.failure_in(kind, &file, Json(file.file_json), problem);
            unparsed::compare_bytes(source.sources[index], actual.to_vec(), &blame)
        }
        None => Err(Failure::new(Kind::Extra, format!("the file `{name}` is missing"))
            .at(format!("{name}:"))
            .got(Got::bytes(actual))
            .note(format!("it would be {path}, under the suite's root"))),
    };
    if !source.may_update {
        return comparison.map_err(|mismatch| {
            mismatch.note("if the new output is right, set SPEC_UPDATE=1 to have it written")
        });
    }
    let update = sharing::propose(source, &path, index.map(|index| source.sources[index]), actual);
    // None of these outcomes says how the code under test fails, so no known file may record it.
    Err(Failure::inconclusive(match (comparison, update) {
        (Ok(()), Ok(())) => return Ok(()),
        (Ok(()), Err(refusal)) => {
            format!("SPEC_UPDATE did not keep its change to {path}: {refusal}")
        }
        (Err(_), Ok(())) => format!("SPEC_UPDATE wrote {path}; review it, and run the tests again"),
        (Err(mismatch), Err(refusal)) => {
            format!("{}, and SPEC_UPDATE did not write {path}: {refusal}", mismatch.headline)
        }
    }))
}
