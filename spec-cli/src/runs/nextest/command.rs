//! Makes nextest's commands, so that they all work on one build.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::{env, fs};

use spec_core::protocol::unsuited;
use spec_core::variables::{ANY_SERVER, DECLARATION_VARIABLE};

use super::list::{self, TestList};
use crate::runs::arguments::{ARCHIVE, Argument, Arguments, Role};
use crate::runs::error::Result;
use crate::runs::session::{Captured, Messages, Session};
use crate::runs::settings::Settings;
use crate::runs::workspace::Workspace;
use crate::system::files;

const METADATA_IN_ARCHIVE: &str = "target/nextest/cargo-metadata.json";

pub(super) struct Nextest<'a> {
    session: &'a Session<'a>,
    /// The arguments that name what was saved of the workspace and of its build.
    saved: Vec<OsString>,
    /// Whether the build is among those, so that nextest refuses the arguments that would make another.
    is_built: bool,
}

impl<'a> Nextest<'a> {
    pub(super) fn new(session: &'a Session<'a>) -> Result<Self> {
        let (mut nextest, arguments) =
            (Self { session, saved: Vec::new(), is_built: false }, session.arguments);
        // Nextest refuses saved metadata beside `--manifest-path`, and it is saved only for the host.
        let is_for_host = !arguments.has(&["--target"]) && !Settings::load(arguments).has_target();
        if is_for_host && !arguments.has_role(Role::Reuse) && !arguments.has_role(Role::Manifest) {
            nextest.save_cargo_metadata()?;
        }
        files::write(&nextest.unsuited_file(), b"")?;
        Ok(nextest)
    }

    /// Builds the tests, unless the user names a build, and lists them. An error is nextest's exit code.
    pub(super) fn build(&mut self) -> Result<std::result::Result<(TestList, Workspace), ExitCode>> {
        let (session, is_reuse) = (self.session, self.session.arguments.has_role(Role::Reuse));
        // The build must not see the cell's server, and the binaries must see it when they are listed.
        if session.builds_for_any && !is_reuse {
            let mut command = self.listing(&["--list-type=binaries-only".as_ref()], &[]);
            let built =
                session.capture(command.env(DECLARATION_VARIABLE, ANY_SERVER), Messages::Shown)?;
            if built.code != ExitCode::SUCCESS {
                return Ok(Err(built.code));
            }
            self.keep_build(list::last_line(&built.stdout))?;
        }
        let unpacked = session.folder.join("archive");
        let mut unpacking = Vec::new();
        if session.arguments.has(&[ARCHIVE]) {
            files::make_folder(&unpacked)?;
            unpacking = vec!["--extract-to".as_ref(), unpacked.as_os_str()];
        }
        let listed = self.list(&unpacking, &[], Messages::Shown)?;
        if listed.code != ExitCode::SUCCESS {
            return Ok(Err(listed.code));
        }
        let list = TestList::read(&listed.stdout)?;
        if !is_reuse && !self.is_built {
            self.keep_build(&list.binaries_metadata())?;
        }
        // A build that is reused describes its own workspace, and there may be no cargo to ask.
        let archived = (!unpacking.is_empty()).then(|| unpacked.join(METADATA_IN_ARCHIVE));
        let named = session.arguments.values(&["--cargo-metadata"]).last().map(PathBuf::from);
        let workspace = match archived.or(named) {
            Some(metadata) => Workspace::read(&files::read(&metadata)?)?,
            None => Workspace::find(session)?,
        };
        // The session's folder is removed anyway, but each of nextest's commands unpacks its own copy.
        let _ = fs::remove_dir_all(unpacked);
        Ok(Ok((list, workspace)))
    }

    /// Has every later command run the binaries that `metadata` describes.
    fn keep_build(&mut self, metadata: &[u8]) -> Result {
        self.is_built = true;
        self.save("--binaries-metadata", metadata)
    }

    /// Nextest learns of unsuited tests from their own lists, so nothing reads this file.
    fn unsuited_file(&self) -> PathBuf {
        self.session.folder.join("unsuited")
    }

    /// Nextest's command `name`, with those of the user's arguments before any `--` that are `wanted`.
    pub(super) fn command(&self, name: &str, wanted: impl Fn(&Argument) -> bool) -> Command {
        let mut arguments: Arguments = self.session.arguments.clone();
        arguments.nextest_command().map(|place| arguments.own.remove(place));
        let is_for_the_build = |argument: &Argument| {
            use Role::{Build, Building, Packages, Resolving, Targets};
            [Packages, Targets, Build, Resolving, Building].contains(&argument.role)
        };
        let mut command = self.session.cargo("nextest");
        command.arg(name).args(&self.saved).env(unsuited::FILE_VARIABLE, self.unsuited_file());
        command
            .args(arguments.words(|own| wanted(own) && !(self.is_built && is_for_the_build(own))));
        command
    }

    /// The command that lists the tests, with the options `added` and without the options `left_out`.
    fn listing(&self, added: &[&OsStr], left_out: &[&str]) -> Command {
        let is_wanted =
            |own: &Argument| own.role != Role::Running && !left_out.contains(&&*own.name);
        let mut command = self.command("list", is_wanted);
        command.arg("--message-format=json").args(added).args(self.session.arguments.tail());
        command
    }

    /// Runs the [`listing`](Self::listing) with these options.
    pub(super) fn list(
        &self,
        added: &[&OsStr],
        left_out: &[&str],
        messages: Messages,
    ) -> Result<Captured> {
        self.session.capture(&mut self.listing(added, left_out), messages)
    }

    /// Saves `content`, for every later command to get through `option`.
    fn save(&mut self, option: &str, content: &[u8]) -> Result {
        let path = self.session.folder.join(option.trim_start_matches('-'));
        files::write(&path, content)?;
        self.saved.extend([option.into(), path.into()]);
        Ok(())
    }

    /// Asks cargo once for what each of nextest's commands would ask it. If cargo fails, nextest will
    /// ask again, and show the error.
    fn save_cargo_metadata(&mut self) -> Result {
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
        let Ok(host) = rustc.args(["--print", "host-tuple"]).output() else { return Ok(()) };
        let mut cargo = self.session.cargo("metadata");
        cargo.args(["--format-version=1", "--all-features", "--filter-platform"]);
        cargo.arg(String::from_utf8_lossy(&host.stdout).trim());
        cargo.args(self.session.arguments.for_cargo(&[Role::Configuration, Role::Resolving]));
        match self.session.capture(&mut cargo, Messages::Shown)? {
            metadata if metadata.code == ExitCode::SUCCESS => {
                self.save("--cargo-metadata", &metadata.stdout)
            }
            _ => Ok(()),
        }
    }
}
