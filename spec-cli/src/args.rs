//! The command line. What is not ours is cargo's, wherever it stands, which no parser library allows.

use std::ffi::OsString;
use std::path::PathBuf;

use spec_core::server::Topology;
use spec_core::suggest;

use crate::conformance::ReportFile;
use crate::output::Result;

pub(crate) const HELP: &str = "\
Runs specification tests against MongoDB, and checks and converts fixtures.

Usage:
  cargo spec test [OPTIONS] [cargo test arguments]
  cargo spec nextest run [OPTIONS] [cargo nextest arguments]
  cargo spec bless [OPTIONS] [cargo test arguments]   bring every `known` file up to date
  cargo spec env [OPTIONS]          print the variables for an editor or CI
  cargo spec check [--strict] PATH...   validate fixtures, and compare YAML with its JSON twin
  cargo spec json PATH...           write the JSON twin of each YAML file

With MONGODB_URI set, that server is used, and the databases that fixtures name are dropped.
Without it, a throwaway mongod is started on loopback and removed afterwards.

Options for test, nextest and env:
  --mongod PATH                     the mongod to start [default: from PATH]
  --topology single|replicaset      what to start [default: replicaset]

Options for test and nextest:
  --report FILE.md|FILE.json        also write the conformance report there; may be repeated
  --no-server                       start nothing, and ignore the cases that need a server

Options for env:
  --format shell|dotenv|json        [default: shell]
  --serve                           keep the throwaway server running until Ctrl-C

Options for check:
  --strict                          a case that its runner would refuse is an error, not a warning
";

pub(crate) enum Command {
    Help,
    Version,
    Test(TestOptions),
    Bless(TestOptions),
    Sync(SyncOptions),
    Env(EnvOptions),
    Check { paths: Vec<PathBuf>, strict: bool },
    Json { paths: Vec<PathBuf> },
}

pub(crate) struct ServerOptions {
    pub(crate) mongod: Option<PathBuf>,
    pub(crate) topology: Option<Topology>,
}

pub(crate) struct TestOptions {
    /// `None` with `--no-server`.
    pub(crate) server: Option<ServerOptions>,
    pub(crate) reports: Vec<ReportFile>,
    /// Cargo's subcommand and its arguments.
    pub(crate) cargo: Vec<OsString>,
}

pub(crate) struct SyncOptions {
    pub(crate) from: Option<String>,
    pub(crate) revision: Option<String>,
    pub(crate) into: Option<PathBuf>,
    pub(crate) lock: Option<PathBuf>,
    pub(crate) check: bool,
    pub(crate) force: bool,
    pub(crate) suites: Vec<String>,
}

pub(crate) struct EnvOptions {
    pub(crate) server: ServerOptions,
    pub(crate) format: EnvFormat,
    pub(crate) serve: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum EnvFormat {
    Shell,
    Dotenv,
    Json,
}

pub(crate) fn parse(arguments: impl Iterator<Item = OsString>) -> Result<Command> {
    let mut arguments = arguments.peekable();
    // Cargo passes an installed subcommand its own name first.
    arguments.next_if(|argument| argument == "spec");
    let Some(name) = arguments.next() else { return Ok(Command::Help) };
    let mut rest = Words(arguments.collect());
    if rest.flag("--help") | rest.flag("-h") {
        return Ok(Command::Help);
    }
    match &*name.to_string_lossy() {
        "help" | "--help" | "-h" => Ok(Command::Help),
        "--version" | "-V" => Ok(Command::Version),
        "test" | "nextest" | "bless" => {
            let server = rest.server_options()?;
            let server = match (
                rest.flag("--no-server"),
                server.mongod.is_some() || server.topology.is_some(),
            ) {
                (true, true) => {
                    return Err(
                        "--no-server contradicts --mongod and --topology; remove one".to_owned()
                    );
                }
                (no_server, _) => (!no_server).then_some(server),
            };
            let reports =
                rest.values("--report")?.into_iter().map(ReportFile::new).collect::<Result<_>>()?;
            if name == "bless" {
                rest.flag("--no-fail-fast");
                let cargo = [vec!["test".into(), "--no-fail-fast".into()], rest.0].concat();
                return Ok(Command::Bless(TestOptions { server, reports, cargo }));
            }
            Ok(Command::Test(TestOptions { server, reports, cargo: [vec![name], rest.0].concat() }))
        }
        "env" => {
            let formats = [
                ("shell", EnvFormat::Shell),
                ("dotenv", EnvFormat::Dotenv),
                ("json", EnvFormat::Json),
            ];
            let format = rest.choice("--format", &formats)?.unwrap_or(EnvFormat::Shell);
            let options =
                EnvOptions { server: rest.server_options()?, format, serve: rest.flag("--serve") };
            rest.0.first().map_or(Ok(Command::Env(options)), |extra| Err(unexpected(extra)))
        }
        "sync" => {
            let text = |word: OsString| word.to_string_lossy().into_owned();
            Ok(Command::Sync(SyncOptions {
                from: rest.values("--from")?.pop().map(text),
                revision: rest.values("--rev")?.pop().map(text),
                into: rest.values("--into")?.pop().map(PathBuf::from),
                lock: rest.values("--lock")?.pop().map(PathBuf::from),
                check: rest.flag("--check"),
                force: rest.flag("--force"),
                suites: rest.0.into_iter().map(text).collect(),
            }))
        }
        "check" => Ok(Command::Check { strict: rest.flag("--strict"), paths: rest.paths()? }),
        "json" => Ok(Command::Json { paths: rest.paths()? }),
        other => Err(format!(
            "unknown command `{other}`; {}",
            suggest::choices(other, &["test", "nextest", "bless", "env", "check", "json"])
        )),
    }
}

fn unexpected(argument: &OsString) -> String {
    format!("unexpected argument {argument:?}; see `cargo spec --help`")
}

/// The arguments not yet claimed. Nothing after `--` is an option of ours.
struct Words(Vec<OsString>);

impl Words {
    fn position(&self, is_wanted: impl Fn(&str) -> bool) -> Option<usize> {
        self.0
            .iter()
            .take_while(|word| *word != "--")
            .position(|word| is_wanted(&word.to_string_lossy()))
    }

    fn flag(&mut self, name: &str) -> bool {
        self.position(|word| word == name).map(|index| self.0.remove(index)).is_some()
    }

    /// Each value given as `name value` or `name=value`.
    fn values(&mut self, name: &str) -> Result<Vec<OsString>> {
        let mut values = Vec::new();
        while let Some(index) = self.position(|word| word.split('=').next() == Some(name)) {
            values.push(match self.0.remove(index).to_string_lossy().split_once('=') {
                Some((_, value)) => value.into(),
                None if index < self.0.len() => self.0.remove(index),
                None => return Err(format!("{name} needs a value; see `cargo spec --help`")),
            });
        }
        Ok(values)
    }

    fn choice<T: Copy>(&mut self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let Some(value) = self.values(name)?.pop() else { return Ok(None) };
        let names: Vec<_> = choices.iter().map(|(name, _)| name).collect();
        match choices.iter().find(|(known, _)| value == *known) {
            Some((_, choice)) => Ok(Some(*choice)),
            None => Err(format!(
                "{name} cannot be {value:?}; {}",
                suggest::choices(&value.to_string_lossy(), &names)
            )),
        }
    }

    fn server_options(&mut self) -> Result<ServerOptions> {
        let topologies =
            [Topology::Single, Topology::ReplicaSet].map(|topology| (topology.name(), topology));
        Ok(ServerOptions {
            mongod: self.values("--mongod")?.pop().map(PathBuf::from),
            topology: self.choice("--topology", &topologies)?,
        })
    }

    fn paths(self) -> Result<Vec<PathBuf>> {
        if let Some(index) = self.position(|word| word.starts_with('-')) {
            return Err(unexpected(&self.0[index]));
        }
        let paths: Vec<_> =
            self.0.into_iter().filter(|word| word != "--").map(PathBuf::from).collect();
        if paths.is_empty() {
            Err("name at least one file or folder, such as `spec-files`".to_owned())
        } else {
            Ok(paths)
        }
    }
}
