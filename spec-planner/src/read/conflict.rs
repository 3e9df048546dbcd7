//! The lines that a merge leaves in a file when it meets a conflict.

use spec_core::Position;

use super::error::ReadError;

/// The part of a conflict that a marker starts or ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Opens,
    Divides,
    Closes,
}

/// A line that looks like a conflict's. In a string, it may be data.
#[derive(Clone, Copy)]
pub(super) struct Marker {
    pub(super) role: Role,
    pub(super) line: usize,
    /// Where the line starts in the text.
    #[cfg(feature = "text")]
    pub(super) offset: usize,
    /// Whether a name follows, as a merge writes one on the first and the last line.
    #[cfg(feature = "text")]
    pub(super) has_label: bool,
}

impl Marker {
    pub(super) fn error(self) -> ReadError {
        let position = Position { line: self.line, column: 1 };
        ReadError::new(position, "a merge conflict marker; resolve the conflict")
    }
}

/// The markers of `text`, in order. It has none unless one opens or closes a conflict.
pub(super) fn markers(text: &str) -> Vec<Marker> {
    // Macros run unoptimised, where the search for one byte is by far the fastest.
    if !text.as_bytes().contains(&b'<') && !text.as_bytes().contains(&b'>') {
        return Vec::new();
    }
    let mut markers = Vec::new();
    for (index, line) in text.split('\n').enumerate() {
        let (role, sign) = match line.as_bytes() {
            [b'<', ..] => (Role::Opens, '<'),
            [b'=', ..] => (Role::Divides, '='),
            [b'>', ..] => (Role::Closes, '>'),
            _ => continue,
        };
        let rest = line.trim_start_matches(sign);
        if line.len() - rest.len() >= "<<<<<<<".len() && (rest.is_empty() || rest.starts_with(' '))
        {
            markers.push(Marker {
                role,
                line: index + 1,
                #[cfg(feature = "text")]
                offset: line.as_ptr() as usize - text.as_ptr() as usize,
                #[cfg(feature = "text")]
                has_label: !rest.trim().is_empty(),
            });
        }
    }
    if markers.iter().all(|marker| marker.role == Role::Divides) { Vec::new() } else { markers }
}

/// The error for the marker that made `parse` give `error`, if one did. A marker in a string cannot
/// have, so the text is parsed again with the markers' lines left blank.
pub(super) fn behind<T>(
    error: &ReadError,
    text: &str,
    parse: fn(&str) -> Result<T, ReadError>,
) -> Option<ReadError> {
    let markers = markers(text);
    let nearest =
        markers.iter().rfind(|marker| marker.line <= error.position.line).or(markers.first())?;
    let mut lines = Vec::from_iter(text.split('\n'));
    markers.iter().for_each(|marker| lines[marker.line - 1] = "");
    let is_same =
        |other: ReadError| other.position == error.position && other.message == error.message;
    (!parse(&lines.join("\n")).is_err_and(is_same)).then(|| nearest.error())
}
