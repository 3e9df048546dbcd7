//! Compares a function's output with the file beside its fixture, byte for byte.

use spec_core::files::beside::PathTemplate;
use spec_core::files::glob::Glob;

use super::state::Shared;
use super::{unparsed, update};
use crate::failure::{Checked, Failure};
use crate::json::packed::Json;

/// Fails unless `actual` is the file that template number `template` of `beside` names.
pub(super) fn check(shared: &Shared, template: usize, actual: &[u8]) -> Checked {
    let source = &shared.source;
    let (name, written) = source.beside[template];
    let (path, mismatch) = match source.entry.beside(template) {
        Some(index) => {
            shared.state.lock().read_files.insert(index);
            let file = source.table.file(index);
            let blame = |problem: &str| source.failure_in(&file, Json(file.file_json), problem);
            let Err(mismatch) =
                unparsed::compare_bytes(source.sources[index], actual.to_vec(), &blame)
            else {
                return Ok(());
            };
            (file.path.to_owned(), mismatch)
        }
        None => {
            const VALID: &str = "the macro has read it";
            let pattern = Glob::new(source.pattern).expect(VALID);
            let path =
                PathTemplate::new(written).expect(VALID).path_for(&pattern, source.entry.path);
            let missing = Failure::new(format!("the file `{name}` is missing"));
            (path.clone(), missing.note(format!("it would be {path}, under the suite's root")))
        }
    };
    if !source.may_update {
        return Err(
            mismatch.note("if the new output is right, set SPEC_UPDATE=1 to have it written")
        );
    }
    // Neither outcome says how the code under test fails, so no known file may record it.
    Err(Failure::inconclusive(
        match update::write(&source.root, source.entry.path, &path, actual) {
            Ok(()) => format!("SPEC_UPDATE wrote {path}; review it, and run the tests again"),
            Err(refusal) => {
                format!("{}, and SPEC_UPDATE did not write {path}: {refusal}", mismatch.headline)
            }
        },
    ))
}
