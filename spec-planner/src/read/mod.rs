//! Reads a fixture, however an editor saved it, into a [`Node`].

mod conflict;
mod decode;
mod error;
mod json;
#[cfg(any(feature = "text", feature = "toml"))]
mod lines;
pub(crate) mod node;
mod object;
mod pasted;
mod scalar;
#[cfg(feature = "text")]
mod split;
#[cfg(feature = "toml")]
mod toml;
mod yaml;

use std::borrow::Cow;
use std::fs;
use std::io::Read;
use std::path::Path;

pub use error::{MAX_ALIAS_BYTES, MAX_ALIAS_VALUES, MAX_DEPTH, MAX_FILE_BYTES, ReadError};
use spec_core::Position;
pub use spec_core::files::find::Syntax;
use spec_core::files::pointer;
#[cfg(feature = "text")]
pub use split::{Split, SplitError};

use crate::Node;

/// The bytes of the file at `path`. A file that is too large is read only far enough for [`bytes`] to
/// refuse it.
pub fn content(path: &Path) -> Result<Vec<u8>, ReadError> {
    let load = || {
        let (file, limit) = (fs::File::open(path)?, MAX_FILE_BYTES as u64 + 1);
        let mut content = Vec::with_capacity(file.metadata()?.len().min(limit) as usize + 1);
        file.take(limit).read_to_end(&mut content).map(|_| content)
    };
    load().map_err(ReadError::unopened)
}

/// Fails unless the file at `path` could be read, without reading it.
pub fn check_readable(path: &Path) -> Result<(), ReadError> {
    let size =
        fs::File::open(path).and_then(|file| file.metadata()).map_err(ReadError::unopened)?.len();
    if size > MAX_FILE_BYTES as u64 { Err(ReadError::too_large()) } else { Ok(()) }
}

/// Reads a file's content.
pub fn bytes(content: &[u8], syntax: Syntax) -> Result<Node, ReadError> {
    text(&decoded(content)?, syntax)
}

/// Reads text that is already decoded, with `\n` line ends.
pub fn text(text: &str, syntax: Syntax) -> Result<Node, ReadError> {
    flawless(parse(text, syntax)?.ok_or_else(ReadError::empty)?)
}

/// Reads the content of a file that may hold no document.
pub fn optional(content: &[u8], syntax: Syntax) -> Result<Option<Node>, ReadError> {
    parse(&decoded(content)?, syntax)?.map(flawless).transpose()
}

/// Reads a file's content, keeping as a flaw each value that JSON cannot hold. Gives whether it may
/// have any.
pub fn with_flaws(content: &[u8], syntax: Syntax) -> Result<(Node, bool), ReadError> {
    parse(&decoded(content)?, syntax)?.ok_or_else(ReadError::empty)
}

/// A file's content as text with `\n` line ends.
pub fn decoded(content: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    decode::source(usable(content)?)
}

fn usable(content: &[u8]) -> Result<&[u8], ReadError> {
    if content.len() > MAX_FILE_BYTES {
        return Err(ReadError::too_large());
    }
    if pointer::is_pointer(content) {
        return Err(ReadError::new(Position::START, format!("this {}", pointer::PROBLEM)));
    }
    Ok(content)
}

fn parse(text: &str, syntax: Syntax) -> Result<Option<(Node, bool)>, ReadError> {
    let explained = |parse: fn(&str) -> Result<_, _>| {
        parse(text).map_err(|error| {
            conflict::behind(&error, text, parse).unwrap_or_else(|| pasted::explain(error, text, 0))
        })
    };
    match syntax {
        Syntax::Yaml => yaml::parse(text),
        Syntax::Json => explained(json::parse),
        Syntax::YamlDocuments => yaml::parse_all(text),
        Syntax::JsonLines => explained(json::parse_lines),
        #[cfg(feature = "toml")]
        Syntax::Toml => explained(toml::parse),
        _ => {
            unreachable!("no file is parsed as bytes, without its `split`, or without its feature")
        }
    }
}

fn flawless((document, has_flaws): (Node, bool)) -> Result<Node, ReadError> {
    match has_flaws.then(|| document.first_flaw(|_| true)).flatten() {
        Some(flaw) => Err(ReadError::of_flaw(flaw)),
        None => Ok(document),
    }
}
