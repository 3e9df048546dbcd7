//! From a command's options to its cells.

use std::env;
use std::path::{Path, PathBuf};

use spec_core::files::glob::Glob;
use spec_core::files::root;
use spec_core::suggest;
use spec_core::variables::{DECLARATION_VARIABLE, is_any_server};

use super::error::{CellsError, Result};
use super::failed::{self, Naming};
use super::file;
use super::plan::{CellPlan, Matrix};
use crate::args::TestOptions;
use crate::servers::Parameter;
use crate::system::files;

/// The cells that `options` ask for. Cargo's arguments may say that the workspace is around `folder`.
pub(crate) fn choose(options: &TestOptions, folder: Option<&Path>) -> Result<Matrix> {
    let is_from_file = options.matrix || !options.cells.is_empty();
    let (mut cells, unchosen) = if is_from_file {
        in_file(folder, &options.cells)?
    } else {
        (of_flags(options)?, Vec::new())
    };
    for plan in cells.iter_mut().filter_map(|cell| cell.servers.as_mut()) {
        plan.servers = options.server.servers.or(plan.servers);
    }
    let is_asked = env::var(DECLARATION_VARIABLE).is_ok_and(|own| is_any_server(&own));
    let builds_once = is_from_file || is_asked || cells.len() > 1;
    let matrix = Matrix { cells, unchosen, builds_once, idle: Vec::new() };
    let Some(report) = &options.failed else { return Ok(matrix) };
    let has_flags = options.no_server || options.label.is_some() || options.server.names_a_server();
    let naming = match (options.cells.is_empty(), options.matrix, has_flags) {
        (true, true, _) => Naming::Every,
        (true, false, false) => Naming::None,
        _ => Naming::Some,
    };
    failed::narrow(matrix, naming, report)
}

fn of_flags(options: &TestOptions) -> Result<Vec<CellPlan>> {
    if let Some(name) = Parameter::first_repeated(&options.server.parameters) {
        return Err(CellsError::RepeatedParameter(name.to_owned()));
    }
    let cell = |servers| CellPlan { servers, label: options.label.clone(), ..CellPlan::default() };
    Ok(match options.no_server {
        true => vec![cell(None)],
        false => options.server.plans().into_iter().map(Some).map(cell).collect(),
    })
}

/// The cells of the file whose names match one of `patterns`, or all if there are none, and then the
/// others. The file is that of the workspace around `folder`, or else around the current folder.
pub(crate) fn in_file(
    folder: Option<&Path>,
    patterns: &[Glob],
) -> Result<(Vec<CellPlan>, Vec<CellPlan>)> {
    let root = workspace_root(&files::current_folder()?.join(folder.unwrap_or(Path::new(""))));
    let cells = file::read(&root)?;
    let matches = |pattern: &Glob, cell: &CellPlan| pattern.matches(&cell.title());
    if let Some(unused) = patterns.iter().find(|own| !cells.iter().any(|cell| matches(own, cell))) {
        let names = Vec::from_iter(cells.iter().map(CellPlan::title));
        return Err(CellsError::NoMatch {
            pattern: unused.as_str().to_owned(),
            file: root.join(file::PATH),
            choices: suggest::choices(unused.as_str(), &names),
        });
    }
    Ok(cells
        .into_iter()
        .partition(|cell| patterns.is_empty() || patterns.iter().any(|own| matches(own, cell))))
}

/// The root of the workspace around `folder`. Cargo is not asked, since a machine that runs an archive
/// may not have it.
pub(crate) fn workspace_root(folder: &Path) -> PathBuf {
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    files::package_around(&folder).map_or(&*folder, root::workspace).to_owned()
}
