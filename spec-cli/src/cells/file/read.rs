//! Reads the whole file.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use spec_core::Position;
use toml_edit::{Document, Item};

use super::table::Table;
use super::values::{Fields, Key, Read};
use crate::cells::error::{CellsError, Result};
use crate::cells::mistake::{Located, MAX_CELLS, Mistake};
use crate::cells::plan::CellPlan;
use crate::system::files;

/// Where the file is, from the workspace's root.
pub(in crate::cells) const PATH: &str = ".config/spec.toml";

const VERSION: Key = Key("version", "version = 1");
const CELLS: Key = Key("cells", "[[cells]]");

/// The cells of the file in the workspace at `root`, in its order.
pub(in crate::cells) fn read(root: &Path) -> Result<Vec<CellPlan>> {
    let file = root.join(PATH);
    if !file.exists() {
        return Err(CellsError::NoFile(file));
    }
    let text = files::read_text(&file)?;
    cells(&text, root).map_err(|Located(span, mistake)| CellsError::InFile {
        file,
        at: position(&text, span),
        mistake,
    })
}

fn position(text: &str, span: Option<Range<usize>>) -> Position {
    let before = &text.as_bytes()[..span.map_or(0, |span| span.start.min(text.len()))];
    let lines = Vec::from_iter(before.split(|byte| *byte == b'\n'));
    let column = String::from_utf8_lossy(lines[lines.len() - 1]).chars().count() + 1;
    Position { line: lines.len(), column }
}

fn cells(text: &str, root: &Path) -> Read<Vec<CellPlan>> {
    let document = Document::parse(text)
        .map_err(|error| Mistake::Syntax(error.message().trim().to_owned()).at(error.span()))?;
    let top = Fields(document.as_table());
    // A later version may have other keys.
    let version = top.one(VERSION, |own| own.as_integer().filter(|version| *version > 0))?;
    if let Some(version @ 2..) = version {
        return Err(Mistake::TooNew(version).at(top.place(VERSION.0)));
    }
    top.check_keys(&[VERSION.0, CELLS.0])?;
    version.ok_or(Mistake::NoVersion.at(None))?;

    let (mut cells, mut tables_by_name) = (Vec::new(), HashMap::new());
    for (fields, span) in tables(top)? {
        let table = Table::read(fields, root)?;
        if table.size() > MAX_CELLS - cells.len() {
            return Err(Mistake::TooManyCells.at(span));
        }
        for cell in (0..table.size()).map(|number| table.cell(number)) {
            // Some file systems ignore case.
            if let Some(first) = tables_by_name.insert(cell.title().to_lowercase(), span.clone()) {
                let (name, first) = (cell.title(), position(text, first).line);
                return Err(Mistake::SameName { name, first }.at(span));
            }
            cells.push(cell);
        }
    }
    if cells.is_empty() { Err(Mistake::NoCells.at(top.place(CELLS.0))) } else { Ok(cells) }
}

/// Each table of `cells`, with its place.
fn tables(top: Fields<'_>) -> Read<Vec<(Fields<'_>, Option<Range<usize>>)>> {
    let tables = match top.0.get(CELLS.0) {
        None => Some(Vec::new()),
        Some(Item::ArrayOfTables(all)) => {
            Some(all.iter().map(|own| (Fields(own), own.span())).collect())
        }
        Some(other) => other.as_array().and_then(|all| {
            all.iter().map(|own| Some((Fields(own.as_inline_table()?), own.span()))).collect()
        }),
    };
    tables.ok_or_else(|| CELLS.refuse(top.place(CELLS.0)))
}
