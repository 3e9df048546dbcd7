//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use spec_core::files::beside::PathTemplate;
use spec_core::files::find::Syntax;
use spec_core::files::glob::Glob;
use spec_planner::mongodb::server::Topology;
use spec_planner::plan::Cases;
use spec_planner::query::Filter;
use spec_planner::read::Split;

use crate::report::{Label, ReportFile};
use crate::servers::{MEMBER_COUNTS, Parameter, Plan, Release, SERVER_COUNTS, Source};
use crate::system::watchdog;

/// Runs specification tests against MongoDB, and fetches, checks and converts fixtures.
///
/// With MONGODB_URI set, that server is used, and the databases that fixtures name are dropped.
/// Without it, a throwaway deployment is started on loopback and removed afterwards.
#[derive(Parser)]
#[command(name = "cargo-spec", bin_name = "cargo spec", version, args_override_self = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Fetch suites, and write the tests and a first adapter for them
    Init(InitOptions),
    /// Run `cargo test` with a server, and report conformance
    Test(TestOptions),
    /// Run `cargo nextest` with a server, and report conformance
    Nextest(TestOptions),
    /// Run the tests, and bring every `known` file up to date
    Bless(TestOptions),
    /// Print the names of the cells in .config/spec.toml
    Cells(CellsOptions),
    /// Print saved reports as one, and compare them with earlier ones
    Report(ReportOptions),
    /// Copy suites from mongodb/specifications, or restore those that the lock names
    Sync(SyncOptions),
    /// Print the variables for an editor or CI
    Env(EnvOptions),
    /// Validate fixtures, and compare each YAML file with its JSON twin
    Check(CheckOptions),
    /// Write the JSON twin of each YAML file
    Json {
        /// Files or folders, such as spec-files
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Print a shell's completion script for `cargo-spec`
    Completions { shell: clap_complete::Shell },
    #[command(name = watchdog::COMMAND, hide = true)]
    Watchdog { folder: PathBuf },
}

#[derive(Args)]
#[command(next_help_heading = "What to start")]
pub(crate) struct ServerOptions {
    /// The release to start, such as 8.0 or 8.0.23, which is installed from conda-forge if need be; a list runs each
    #[arg(long, value_name = "VERSION", value_delimiter = ',')]
    pub(crate) mongodb: Vec<Release>,
    /// The mongod to start; may be repeated, to run each [default: the one on PATH]
    #[arg(long, value_name = "PATH")]
    pub(crate) mongod: Vec<PathBuf>,
    /// The kind of deployment; a list runs each [default: replicaset]
    #[arg(long, value_parser = topology(), value_delimiter = ',')]
    pub(crate) topology: Vec<Topology>,
    /// The members of each replica set or shard [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(MEMBER_COUNTS))]
    pub(crate) members: Option<u8>,
    /// Require a password, which is made afresh
    #[arg(long)]
    pub(crate) auth: bool,
    /// Require TLS, with certificates that are made afresh
    #[arg(long)]
    pub(crate) tls: bool,
    /// Start the servers with this parameter; may be repeated
    #[arg(long = "parameter", value_name = "NAME=VALUE")]
    pub(crate) parameters: Vec<Parameter>,
    /// Start N deployments, so that N server cases run at a time [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(SERVER_COUNTS))]
    pub(crate) servers: Option<u8>,
}

impl ServerOptions {
    /// Whether any option says what kind of server to use.
    pub(crate) fn names_a_server(&self) -> bool {
        let Self { mongodb, mongod, topology, members, auth, tls, parameters, servers: _ } = self;
        let lists = [mongodb.len(), mongod.len(), topology.len(), parameters.len()];
        lists != [0; 4] || members.is_some() || *auth || *tls
    }

    /// One plan for each cell of the matrix. There is at least one.
    pub(crate) fn plans(&self) -> Vec<Plan> {
        let Self { members, auth, tls, servers, .. } = *self;
        let releases = self.mongodb.iter().copied().map(Source::Release);
        let sources =
            distinct_or_default(releases.chain(self.mongod.iter().cloned().map(Source::Program)));
        let topologies = distinct_or_default(self.topology.iter().copied().map(Some));
        let plan = |source: &Source, topology: Option<Topology>| {
            // Among other topologies, `--members` is meant for those that have members.
            let members =
                members.filter(|_| topologies.len() == 1 || topology != Some(Topology::Single));
            Plan {
                source: source.clone(),
                topology,
                members,
                auth,
                tls,
                servers,
                parameters: self.parameters.clone(),
            }
        };
        sources
            .iter()
            .flat_map(|source| topologies.iter().map(move |topology| plan(source, *topology)))
            .collect()
    }
}

fn distinct_or_default<T: Default + PartialEq>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut distinct = Vec::new();
    for value in values {
        if !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    if distinct.is_empty() { vec![T::default()] } else { distinct }
}

/// The options for which a cell of the file has its own keys.
#[rustfmt::skip]
const IN_THE_FILE: [&str; 9] =
    ["mongodb", "mongod", "topology", "members", "auth", "tls", "parameters", "label", "no_server"];

#[derive(Args)]
pub(crate) struct TestOptions {
    /// Run every cell of .config/spec.toml
    #[arg(long, conflicts_with_all = IN_THE_FILE)]
    pub(crate) matrix: bool,
    /// Run the cells of that file whose names match; may be repeated
    #[arg(long = "cell", value_name = "GLOB", value_parser = Glob::new, conflicts_with_all = IN_THE_FILE)]
    pub(crate) cells: Vec<Glob>,
    /// Run only what was red or did not run in this report, in the cells where it was
    #[arg(long, value_name = "REPORT.json")]
    pub(crate) failed: Option<PathBuf>,
    /// Also write the conformance report to this .md, .json, .xml (JUnit), .html or .svg (badge) file; may be repeated
    #[arg(long = "report", value_name = "FILE", value_parser = OsStringValueParser::new().try_map(ReportFile::new))]
    pub(crate) reports: Vec<ReportFile>,
    /// A name that tells this run's cells from others with the same server, such as a system or a set of features
    #[arg(long, value_name = "NAME")]
    pub(crate) label: Option<Label>,
    /// Start nothing, and ignore the cases that need a server
    #[arg(long, conflicts_with = "ServerOptions")]
    pub(crate) no_server: bool,
    /// Every other argument goes to cargo, wherever it stands
    #[arg(allow_hyphen_values = true, value_name = "CARGO ARGUMENTS")]
    pub(crate) cargo: Vec<OsString>,
    #[command(flatten)]
    pub(crate) server: ServerOptions,
}

#[derive(Args)]
pub(crate) struct CellsOptions {
    /// How to write the names
    #[arg(long, default_value = "text")]
    pub(crate) format: CellsFormat,
    /// Print only the cells whose names match; may be repeated
    #[arg(long = "cell", value_name = "GLOB", value_parser = Glob::new)]
    pub(crate) cells: Vec<Glob>,
    /// A Cargo.toml of the workspace [default: the nearest]
    #[arg(long, value_name = "PATH")]
    pub(crate) manifest_path: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum CellsFormat {
    /// A name on each line
    Text,
    /// An array, on one line
    Json,
}

#[derive(Args)]
pub(crate) struct ReportOptions {
    /// Reports that `--report FILE.json` wrote; the parts of one cell are merged
    #[arg(required = true, value_name = "FILE.json")]
    pub(crate) files: Vec<PathBuf>,
    /// List what changed since these reports, and exit with 1 if a test got worse or nothing could be compared
    #[arg(long, value_name = "FILE.json", num_args = 1..)]
    pub(crate) against: Vec<PathBuf>,
    /// Exit with 1 unless the merged report is green
    #[arg(long)]
    pub(crate) check: bool,
    /// Make the report red, and exit with 1, unless it has this many cells
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub(crate) cells: Option<u16>,
    /// Also write the report to this .md, .json, .xml (JUnit), .html or .svg (badge) file; may be repeated
    #[arg(long = "report", value_name = "FILE", value_parser = OsStringValueParser::new().try_map(ReportFile::new))]
    pub(crate) reports: Vec<ReportFile>,
}

#[derive(Args)]
pub(crate) struct CheckOptions {
    /// Make a case that its runner would refuse an error, not a warning
    #[arg(long)]
    pub(crate) strict: bool,
    /// Files or folders, such as spec-files
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) suite: SuiteOptions,
}

#[derive(Args)]
#[command(
    next_help_heading = "To check each path as a suite on a function, with the attribute's options"
)]
pub(crate) struct SuiteOptions {
    /// The files to take in a folder [default: **/*]
    #[arg(long, value_name = "GLOB", value_parser = Glob::new)]
    pub(crate) pattern: Option<Glob>,
    /// Take files of any extension, as json, yaml, toml, yaml-documents, json-lines or bytes
    #[arg(long, value_name = "SYNTAX", value_parser = Syntax::named)]
    pub(crate) read: Option<Syntax>,
    /// Take files of any extension, in which each match of this regular expression is a case
    #[arg(long, value_name = "REGEX", value_parser = Split::new, conflicts_with = "read")]
    pub(crate) split: Option<Split>,
    /// Where a file's cases are
    #[arg(long, value_name = "SELECTOR", value_parser = Cases::new)]
    pub(crate) cases: Option<Cases>,
    /// A file that goes with each fixture, such as {stem}.json; may be repeated
    #[arg(long, value_name = "TEMPLATE", value_parser = PathTemplate::new)]
    pub(crate) beside: Vec<PathTemplate>,
    /// A filter for cases to ignore; may be repeated
    #[arg(long, value_name = "FILTER", value_parser = Filter::new)]
    pub(crate) skip_where: Vec<Filter>,
}

impl SuiteOptions {
    /// The syntax of every file, unless that goes by its extension.
    pub(crate) fn syntax(&self) -> Option<Syntax> {
        self.read.or(self.split.as_ref().map(|_| Syntax::Split))
    }

    pub(crate) fn are_given(&self) -> bool {
        let Self { pattern, read, split, cases, beside, skip_where } = self;
        pattern.is_some()
            || read.is_some()
            || split.is_some()
            || cases.is_some()
            || !beside.is_empty()
            || !skip_where.is_empty()
    }
}

#[derive(Args)]
pub(crate) struct InitOptions {
    /// The git repository of the named suites [default: the lock's, or else mongodb/specifications on GitHub]
    #[arg(long, value_name = "URL")]
    pub(crate) from: Option<String>,
    /// The branch, tag or commit [default: the lock's, or else the newest]
    #[arg(long = "rev", value_name = "REV")]
    pub(crate) revision: Option<String>,
    /// A suite as `sync` takes it, such as cmap, crud or connection-string
    #[arg(required = true, value_name = "SUITE")]
    pub(crate) suites: Vec<String>,
}

#[derive(Args, Default)]
pub(crate) struct SyncOptions {
    /// The git repository of the named suites [default: the lock's, or else mongodb/specifications on GitHub]
    #[arg(long, value_name = "URL")]
    pub(crate) from: Option<String>,
    /// The branch, tag or commit to move to [default: the lock's, or else the newest]
    #[arg(long = "rev", value_name = "REV")]
    pub(crate) revision: Option<String>,
    /// The folder to write to [default: the nearest spec-files]
    #[arg(long, value_name = "FOLDER")]
    pub(crate) into: Option<PathBuf>,
    /// The lock [default: upstream.lock in that folder]
    #[arg(long, value_name = "FILE")]
    pub(crate) lock: Option<PathBuf>,
    /// Change nothing, and exit with 1 if anything would change
    #[arg(long)]
    pub(crate) check: bool,
    /// Replace or remove even files that were edited, or that sync did not write
    #[arg(long)]
    pub(crate) force: bool,
    /// Take the named suites out of the lock, and remove their files
    #[arg(long, requires = "suites", conflicts_with = "revision")]
    pub(crate) remove: bool,
    /// SUITE for source/SUITE/tests, a short name such as cmap, or NAME=PATH; end either in @REV to pin it
    #[arg(value_name = "SUITE")]
    pub(crate) suites: Vec<String>,
}

#[derive(Args)]
pub(crate) struct EnvOptions {
    /// How to write the variables
    #[arg(long, default_value = "shell")]
    pub(crate) format: EnvFormat,
    /// Keep the throwaway server running until Ctrl-C
    #[arg(long)]
    pub(crate) serve: bool,
    #[command(flatten)]
    pub(crate) server: ServerOptions,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum EnvFormat {
    Shell,
    Dotenv,
    Json,
}

fn topology() -> impl TypedValueParser<Value = Topology> {
    PossibleValuesParser::new(Topology::ALL.map(Topology::name))
        .try_map(|name| name.parse::<Topology>())
}

/// Reads the arguments that follow the program's name. A mistake ends the process, with code 2.
pub(crate) fn parse(arguments: impl Iterator<Item = OsString>) -> Cli {
    let mut arguments = arguments.peekable();
    // Cargo passes an installed subcommand its own name first.
    arguments.next_if(|argument| argument == "spec");
    Cli::parse_from(
        [OsString::from("cargo-spec")].into_iter().chain(ours_first(arguments.collect())),
    )
}

/// Puts cargo's arguments last, behind a `--`, since clap cannot take them from among ours.
fn ours_first(arguments: Vec<OsString>) -> Vec<OsString> {
    let mut cli = Cli::command();
    cli.build();
    let command = arguments.first().and_then(|name| cli.find_subcommand(name));
    let Some(command) =
        command.filter(|command| command.get_arguments().any(|own| own.get_id() == "cargo"))
    else {
        return arguments;
    };
    let mut words = arguments.into_iter();
    let (mut ours, mut cargos) = (Vec::from_iter(words.next()), vec![OsString::from("--")]);
    while let Some(word) = words.next() {
        let text = word.to_string_lossy().into_owned();
        let name = text.strip_prefix("--").and_then(|option| option.split('=').next());
        match command.get_arguments().find(|own| name.is_some() && own.get_long() == name) {
            None if text == "-h" => ours.push(word),
            None if text == "--" => cargos.extend([word].into_iter().chain(words.by_ref())),
            None => cargos.push(word),
            Some(own) => {
                ours.push(word);
                if own.get_action().takes_values() && !text.contains('=') {
                    ours.extend(words.next());
                }
            }
        }
    }
    [ours, cargos].concat()
}

#[cfg(test)]
mod tests {
    use super::{Command, parse};

    #[test]
    fn cargos_arguments_keep_their_order_wherever_ours_stand() {
        let line = "spec test -p a --topology=single --features x --auth crud --servers 2 -- --tls --exact";
        let Some(Command::Test(options)) = parse(line.split(' ').map(Into::into)).command else {
            panic!("not `test`")
        };
        assert_eq!(options.cargo, ["-p", "a", "--features", "x", "crud", "--", "--tls", "--exact"]);
        assert_eq!(
            (options.server.auth, options.server.tls, options.server.servers),
            (true, false, Some(2))
        );
    }
}
