//! Why there is no server to run against.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::time::Duration;

use spec_core::variables::{URI_VARIABLE, URIS_VARIABLE};
use spec_planner::mongodb::server::Version;

use crate::system::error::SystemError;
use crate::system::signals::Interrupted;

pub(super) type Result<T = ()> = std::result::Result<T, ServerError>;

const HOW_TO_GET_ONE: &str = "Add `--mongodb 8.0` to install that release and run it. You can also put mongod on PATH, \
    name one with --mongod, or set MONGODB_URI to a running server.";

/// Each message gives the cause, and the remedy where there is one.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum ServerError {
    #[error("there is no mongod on PATH\n{HOW_TO_GET_ONE}")]
    NoMongod,
    #[error(
        "{cases} cases need a server, and there is no mongod on PATH\n{HOW_TO_GET_ONE}\nTo ignore those cases, add --no-server."
    )]
    CasesNeedMongod { cases: usize },
    #[error("cannot start {}: {cause}\n{HOW_TO_GET_ONE}", program.display())]
    CannotStart { program: PathBuf, cause: io::Error },
    #[error("a sharded cluster needs mongos, and there is none beside {}\nAdd `--mongodb 8.0` to install both.", mongod.display())]
    NoMongos { mongod: PathBuf },
    #[error("{name} stopped ({status}); its log ends:\n{log}")]
    Stopped { name: &'static str, status: ExitStatus, log: String },
    #[error("gave up waiting for {goal} after {limit:?}; the log of {name} ends:\n{log}")]
    TimedOut { goal: &'static str, limit: Duration, name: &'static str, log: String },
    #[error("{0}\nThis mongos cannot stand behind a load balancer; use MongoDB 6.0 or later.")]
    TooOldForBalancers(Box<Self>),
    #[error("{command} failed: {cause}")]
    Refused { command: String, cause: spec_runtime::__private::CommandError },
    /// The runtime, which connects to servers, words its own errors.
    #[error("{0}")]
    Runtime(String),
    #[error(transparent)]
    Declaration(#[from] spec_planner::mongodb::server::FactError),
    #[error(transparent)]
    System(#[from] SystemError),
    #[error("cannot make a certificate: {0}")]
    Certificate(#[from] rcgen::Error),

    #[error("`env` describes one deployment; give one release and one topology")]
    NotOneDeployment,
    #[error("a standalone has one member; remove --members or --topology")]
    StandaloneWithMembers,
    #[error(
        "--mongodb, --members, --auth, --tls, --parameter and --servers say what to start, but {URI_VARIABLE} names a server; remove one or the other\n\
         To use several servers of your own, list them in {URIS_VARIABLE}."
    )]
    NothingToStart,
    #[error(
        "--topology is {wanted}, but the server in {URI_VARIABLE} is {found}; remove one or the other"
    )]
    OtherTopology { wanted: &'static str, found: &'static str },
    #[error(
        "the servers in {URIS_VARIABLE} must be alike, but one is `{first}` and another `{other}`"
    )]
    Unlike { first: String, other: String },

    #[error("{0:?} is not a release of MongoDB; write one like 8.0 or 8.0.23")]
    MalformedRelease(String),
    #[error("MongoDB {wanted} is too old for the runner's own client; use {oldest} or later")]
    TooOld { wanted: String, oldest: Version },
    #[error("conda-forge has no MongoDB {wanted} for this machine; it has {}", available.join(", "))]
    UnknownRelease { wanted: String, available: Vec<String> },
    #[error(
        "MongoDB {0} is not installed yet, and none of micromamba, mamba, conda and pixi is on PATH to install it\n\
         micromamba is one small program: https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html\n\
         Or install MongoDB yourself, and name its mongod with --mongod."
    )]
    NoCondaTool(String),
    #[error("{tool} could not install MongoDB {wanted} ({status}); its output above says why")]
    InstallFailed { tool: &'static str, wanted: String, status: ExitStatus },
    #[error("the mongod that {tool} installed does not run here:\n{output}")]
    InstallIsBroken { tool: &'static str, output: String },
    #[error("this user has no cache folder to install MongoDB in; set XDG_CACHE_HOME")]
    NoCacheFolder,
    #[error(
        "cannot install MongoDB in {}: {cause}\nMake that folder writable, or set XDG_CACHE_HOME to one that is.",
        folder.display()
    )]
    UnwritableCache { folder: PathBuf, cause: io::Error },

    #[error(transparent)]
    Interrupted(#[from] Interrupted),
}

/// Makes the error for a failure to write to `folder`, which is in the user's cache.
pub(super) fn unwritable(folder: &Path) -> impl Fn(io::Error) -> ServerError {
    move |cause| ServerError::UnwritableCache { folder: folder.to_owned(), cause }
}
