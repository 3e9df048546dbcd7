//! What can be wrong in `.config/spec.toml`.

use std::ops::Range;

/// The most cells that the file may stand for.
pub(super) const MAX_CELLS: usize = 1000;

/// Each message gives the cause and the remedy.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Mistake {
    #[error("this is not TOML: {0}")]
    Syntax(String),
    #[error("the file must say which version it is; write `version = 1` at its top")]
    NoVersion,
    #[error("this is version {0} of the file, and only version 1 is known; upgrade `cargo spec`")]
    TooNew(i64),
    #[error("the file has no cells; add a `[[cells]]` table")]
    NoCells,
    #[error("unknown key {key:?}; {choices}")]
    UnknownKey { key: String, choices: String },
    #[error("`{key}` cannot be this; write it like `{example}`")]
    Value { key: &'static str, example: &'static str },
    #[error(
        "`{0}` is an empty list, so this table stands for no cell; give it a value, or remove it"
    )]
    EmptyList(&'static str),
    /// The error with which a flag would refuse the same value.
    #[error("{0}")]
    Refused(Box<dyn std::error::Error + Send + Sync>),
    #[error("{0:?} cannot be set here, since `cargo spec` sets it for each cell; remove it")]
    ReservedVariable(String),
    #[error("`{0}` is about a server, and this table has `server = false`; remove one")]
    NeedsServer(&'static str),
    #[error("a standalone has one member; move `single` to a table that has no `members`")]
    StandaloneWithMembers,
    #[error(
        "MongoDB {0} cannot stand behind a load balancer; move `load-balanced` to a table of 6.0 or later"
    )]
    TooOldForBalancers(String),
    #[error(
        "two cells are named {name}: one here, and one in the table on line {first}; remove one, or give it a `label` of its own"
    )]
    SameName { name: String, first: usize },
    #[error("with this table the file has more than {MAX_CELLS} cells; shorten its lists")]
    TooManyCells,
}

/// A mistake, with the bytes of the file that have it.
pub(super) struct Located(pub(super) Option<Range<usize>>, pub(super) Mistake);

impl Mistake {
    pub(super) fn at(self, span: Option<Range<usize>>) -> Located {
        Located(span, self)
    }
}
