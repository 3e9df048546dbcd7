//! Finds out what a run is of: its package, its commit and its fixtures, and when and where it ran.

use std::collections::HashMap;
use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use time::OffsetDateTime;
use time::format_description::well_known::Rfc3339;
use toml_edit::DocumentMut;

use super::arguments::Role;
use super::error::Result;
use super::job::Job;
use crate::cells::{self, CellPlan};
use crate::fetched::Origins;
use crate::report::{About, Cell, LocalFolders, Revision, State, Text};
use crate::servers::Source;
use crate::system::files;

pub(super) struct Provenance<'a> {
    job: Job<'a>,
    /// The folder in which cargo looks for a manifest first.
    folder: PathBuf,
    workspace: PathBuf,
    /// What is the same in every cell.
    about: About,
}

impl<'a> Provenance<'a> {
    pub(super) fn new(job: Job<'a>) -> Result<Self> {
        let folder = files::current_folder()?.join(job.workspace_folder().unwrap_or_default());
        let workspace = cells::workspace_root(&folder);
        let now = OffsetDateTime::now_utc().replace_nanosecond(0).ok();
        let (commit, has_uncommitted_changes) = checkout(&workspace).unzip();
        let about = About {
            commits: commit.into_iter().collect(),
            has_uncommitted_changes: has_uncommitted_changes.unwrap_or(false),
            date: now.and_then(|now| now.format(&Rfc3339).ok()).map(|date| Text::new(&date)),
            systems: [Text::new(&format!("{OS} {ARCH}"))].into(),
            ..About::default()
        };
        Ok(Self { job, folder, workspace, about })
    }

    /// `cell`, which is one run of `plan`, with all that is known of where it came from.
    pub(super) fn added_to(&self, mut cell: Cell, plan: &CellPlan) -> Cell {
        cell.about = [&cell.about, &self.about].into_iter().sum();
        // A cell that never listed its tests was for the nearest package, unless it named others.
        if cell.about.packages.is_empty() && !self.job.arguments(plan).has_role(Role::Packages) {
            cell.about.packages.extend(nearest_package(&self.folder));
        }
        self.add_origins(&mut cell);
        let mut folders = LocalFolders::named_in(cell.texts(), Some(&self.workspace));
        if let Some(Source::Program(program)) = plan.servers.as_ref().map(|own| &own.source) {
            folders.add_folder_of(&program.to_string_lossy());
        }
        cell.parts[0].local_folders = folders;
        cell
    }

    /// Notes the revisions that the cell's fixtures were fetched from, and gives each case its link.
    fn add_origins(&self, cell: &mut Cell) {
        let (mut origins, mut links) = (Origins::default(), HashMap::new());
        for test in cell.tests.values_mut() {
            let State::Reported(result) = &mut test.state else { continue };
            let Some(file) = result.file.clone() else { continue };
            let link = links.entry(file).or_insert_with_key(|file| {
                let origin = origins.of(&self.workspace.join(&**file))?;
                let revision = Revision {
                    repository: origin.repository.as_ref().map(|own| Text::new(own.as_str())),
                    commit: Text::new(&origin.commit),
                };
                *cell.about.fixtures.entry(revision).or_default() |= origin.is_suite_edited;
                origin.link().map(|link| Text::new(&link))
            });
            result.upstream.clone_from(link);
        }
    }
}

/// The commit that is checked out, and whether a file that git tracks differs from it. There is none
/// unless git tracks the workspace, which may only lie inside some other repository.
fn checkout(workspace: &Path) -> Option<(Text, bool)> {
    let git = |arguments: &str| {
        let mut git = Command::new("git");
        git.arg("--no-optional-locks").args(arguments.split(' ')).current_dir(workspace);
        let output = git.stdin(Stdio::null()).output().ok().filter(|own| own.status.success())?;
        Some(String::from_utf8_lossy(&output.stdout).into_owned())
    };
    git("ls-files --error-unmatch Cargo.toml")?;
    let status = git("status --porcelain=v2 --branch --no-ahead-behind --untracked-files=no")?;
    let commit = status.lines().find_map(|line| line.strip_prefix("# branch.oid "))?;
    let has_changes = status.lines().any(|line| !line.starts_with('#'));
    (commit != "(initial)").then(|| (Text::new(commit), has_changes))
}

/// The package of the manifest in `folder` or above it, with its version if the manifest spells that out.
fn nearest_package(folder: &Path) -> Option<(Text, Option<Text>)> {
    let text = fs::read_to_string(files::package_around(folder)?.join("Cargo.toml")).ok()?;
    let manifest: DocumentMut = text.parse().ok()?;
    let value = |key| manifest.get("package")?.get(key)?.as_str().map(Text::new);
    Some((value("name")?, value("version")))
}
