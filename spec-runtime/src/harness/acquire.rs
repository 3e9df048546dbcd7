//! Gets a case the server that it asks for.

use spec_core::table::Entry;

use super::suite::Suite;
use crate::fixture::{Checked, Failure};
use crate::server::Server;

#[cfg(not(feature = "server"))]
pub(super) fn server(_suite: &Suite, _entry: &Entry<'_>) -> Checked<Server> {
    Err(Failure::inconclusive("the case needs a server, and server support is not compiled in")
        .note("add `features = [\"server\"]` to the spec-runtime dependency, then run `cargo spec test`"))
}

#[cfg(feature = "server")]
pub(super) fn server(suite: &Suite, entry: &Entry<'_>) -> Checked<Server> {
    Server::acquire(&requirements(suite, entry)?, suite.declared_server)
}

/// What a case asks of a server. It is asked again at run time because editors run ignored tests.
#[cfg(feature = "server")]
pub(super) fn requirements(
    suite: &Suite,
    entry: &Entry<'_>,
) -> Checked<spec_planner::server::Requirements> {
    use spec_planner::formats::Format;
    use spec_planner::read::{self, Syntax};

    let Some(fixture) = entry.fixture else {
        return Ok(spec_planner::formats::prose_requirements());
    };
    let file = Syntax::of(entry.path)
        .and_then(|syntax| read::with_flaws(suite.sources[fixture], syntax).ok());
    let (file, _) = file.ok_or_else(|| {
        Failure::inconclusive("the fixture changed during the build; build again")
    })?;
    let case = entry
        .case_index
        .and_then(|index| file.list(spec_core::table::CASES_KEY).get(index))
        .unwrap_or(&file);
    let needs = Format::of(&file).map_or(Ok(None), |format| (format.server_needs)(&file, case));
    needs.map(Option::unwrap_or_default).map_err(|malformed| {
        Failure::new(malformed.message).at(crate::fixture::Place::Written(malformed.position))
    })
}
