//! Has one of the user's conda tools install MongoDB from conda-forge.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use serde_json::Value;
use spec_planner::mongodb::server::Version;

use super::error::{Result, unwritable};
use crate::system::children;
use crate::system::error::cannot;
use crate::system::path::{executable, find_on_path};

/// The quickest comes first.
const TOOLS: [&str; 4] = ["micromamba", "mamba", "conda", "pixi"];
const ONLY_CONDA_FORGE: [&str; 3] = ["--override-channels", "--channel", "conda-forge"];

pub(super) struct Tool {
    pub(super) name: &'static str,
    program: PathBuf,
}

impl Tool {
    pub(super) fn on_path() -> Option<Self> {
        TOOLS.into_iter().find_map(|name| Some(Self { name, program: find_on_path(name)? }))
    }

    /// Where [`install`](Self::install) puts `mongod`, within its folder.
    pub(super) fn mongod(&self) -> PathBuf {
        let prefix = if self.name == "pixi" { ".pixi/envs/default" } else { "env" };
        let programs = if cfg!(windows) { "Library/bin" } else { "bin" };
        Path::new(prefix).join(programs).join(executable("mongod"))
    }

    /// Installs `version` in the empty `folder`, and shows the tool's progress. The tool shares
    /// `lock`, so that the lock stays held for as long as anything writes to the folder.
    pub(super) fn install(
        &self,
        version: Version,
        folder: &Path,
        lock: &File,
    ) -> Result<ExitStatus> {
        let mut command = Command::new(&self.program);
        if self.name == "pixi" {
            let manifest = folder.join("pixi.toml");
            let text = format!(
                "[workspace]\nname = 'mongodb'\nchannels = ['conda-forge']\nplatforms = ['{}']\n\
                 [dependencies]\nmongodb = '{version}.*'\n",
                platform()
            );
            fs::write(&manifest, text).map_err(unwritable(folder))?;
            // The user's own settings could put the environment in another folder.
            fs::create_dir(folder.join(".pixi"))
                .and_then(|()| {
                    fs::write(folder.join(".pixi/config.toml"), "detached-environments = false\n")
                })
                .map_err(unwritable(folder))?;
            command.args(["install", "--manifest-path"]).arg(manifest);
        } else {
            command.args(["create", "--yes", "--prefix"]).arg(folder.join("env"));
            command.args(ONLY_CONDA_FORGE).arg(format!("mongodb={version}"));
        }
        // Standard output is for the variables of `cargo spec env`.
        command
            .stdin(lock.try_clone().map_err(cannot("share the cache's lock"))?)
            .stdout(io::stderr());
        children::run_to_end(&mut command, &mut || {})
            .map_err(cannot("run the conda tool"))?
            .map_err(Into::into)
    }

    /// The versions that conda-forge has for this machine, oldest first. None if it cannot be asked.
    pub(super) fn versions(&self) -> Vec<Version> {
        let mut command = Command::new(&self.program);
        command.args(["search", "--json"]);
        if self.name == "pixi" {
            command.args(["--channel", "conda-forge", "--limit=-1", "--platform", &platform()]);
        } else {
            command.args(ONLY_CONDA_FORGE);
        }
        let output = command.arg("mongodb").stdin(Stdio::null()).output();
        let listing = output.ok().and_then(|output| serde_json::from_slice(&output.stdout).ok());
        let mut versions = versions_in(&listing.unwrap_or_default());
        versions.sort();
        versions.dedup();
        versions
    }
}

/// Each tool nests its records of packages in its own way.
fn versions_in(listing: &Value) -> Vec<Version> {
    match listing {
        Value::Object(_) if listing["name"] == "mongodb" => listing["version"]
            .as_str()
            .and_then(|version| version.parse().ok())
            .into_iter()
            .collect(),
        Value::Object(entries) => entries.values().flat_map(versions_in).collect(),
        Value::Array(items) => items.iter().flat_map(versions_in).collect(),
        _ => Vec::new(),
    }
}

/// Conda's name for this kind of machine.
fn platform() -> String {
    use std::env::consts::{ARCH, OS};
    let system = match OS {
        "macos" => "osx",
        "windows" => "win",
        other => other,
    };
    let processor = match (OS, ARCH) {
        (_, "x86_64") => "64",
        ("macos" | "windows", "aarch64") => "arm64",
        (_, "powerpc64") => "ppc64le",
        (_, other) => other,
    };
    format!("{system}-{processor}")
}
