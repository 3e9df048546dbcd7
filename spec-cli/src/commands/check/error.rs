//! What `check` and `json` can find wrong.

use std::path::{Path, PathBuf};

use spec_core::files::find::{FindError, Syntax};
use spec_core::{Position, ValuePath};
use spec_planner::read::ReadError;

use crate::system::error::SystemError;

pub(super) type Result<T = ()> = std::result::Result<T, CheckError>;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CheckError {
    #[error("{} does not exist; name a fixture or a folder", .0.display())]
    Missing(PathBuf),
    #[error("{} holds no YAML or JSON file; name another folder, or give `check` --read or --split for other files", .0.display())]
    NoFixtures(PathBuf),
    #[error("{} is not a fixture; its name must end in .yml, .yaml or .json, unless `check` is given {}", .0.display(), reader_flag(.0))]
    NotAFixture(PathBuf),
    #[error("{} is not YAML or JSON; add {}", .0.display(), reader_flag(.0))]
    UnknownSyntax(PathBuf),
    #[error("{file}:{cause}")]
    Unreadable { file: String, cause: ReadError },
    #[error("{}:{}: {path} differs from the twin at {}:{}; if the YAML is right, run `cargo spec json` on it", yaml.0, yaml.1, json.0, json.1)]
    TwinsDiffer { path: ValuePath, yaml: (String, Position), json: (String, Position) },
    #[error("{0} and {1} would have the same twin; rename one")]
    SameTwin(String, String),
    #[error("no YAML file was named; name the YAML, and its JSON is written beside it")]
    NoYaml,
    #[error("{} gives no case; correct --pattern, --read, --split or --cases", .0.display())]
    NoCases(PathBuf),
    #[error("no fixture in {} has {template:?} beside it, which for the first would be {tried:?}; correct it", suite.display())]
    NothingBeside { suite: PathBuf, template: String, tried: String },
    #[error("filter number {number} holds for no case in {}; correct it", suite.display())]
    UnusedFilter { suite: PathBuf, number: usize },
    #[error(transparent)]
    Find(#[from] FindError),
    #[error(transparent)]
    System(#[from] SystemError),
}

/// The flag with which `check` reads the file at `path`.
fn reader_flag(path: &Path) -> String {
    let usual = Syntax::usual_for(&path.to_string_lossy());
    usual.map_or("--read or --split".to_owned(), |syntax| format!("--read {}", syntax.name()))
}
