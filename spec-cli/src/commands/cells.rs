//! `cargo spec cells`.

use std::process::ExitCode;

use serde_json::Value;

use crate::args::{CellsFormat, CellsOptions};
use crate::cells::{self, CellPlan, CellsError};
use crate::system::output::print;

pub(crate) fn run(options: &CellsOptions) -> Result<ExitCode, CellsError> {
    let folder = options.manifest_path.as_deref().and_then(|manifest| manifest.parent());
    let (cells, _) = cells::in_file(folder, &options.cells)?;
    let names = cells.iter().map(CellPlan::title);
    print(&match options.format {
        CellsFormat::Text => names.map(|name| name + "\n").collect(),
        // One line can be a step's output in a CI.
        CellsFormat::Json => format!("{}\n", Value::from_iter(names)),
    })?;
    Ok(ExitCode::SUCCESS)
}
