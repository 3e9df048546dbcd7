//! Turns offsets in a text into lines and columns, in any order, without reading the text again.

use spec_core::Position;

pub(super) struct Lines {
    /// The offset at which each line starts.
    starts: Vec<usize>,
    /// The offset of each byte that continues a character, and so takes no column.
    continuations: Vec<usize>,
}

impl Lines {
    pub(super) fn of(text: &str) -> Self {
        let mut lines = Self { starts: vec![0], continuations: Vec::new() };
        for (offset, byte) in text.bytes().enumerate() {
            match byte {
                b'\n' => lines.starts.push(offset + 1),
                0x80..=0xbf => lines.continuations.push(offset),
                _ => {}
            }
        }
        lines
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|start| *start <= offset);
        let characters_before =
            |offset| offset - self.continuations.partition_point(|byte| *byte < offset);
        Position {
            line,
            column: characters_before(offset) - characters_before(self.starts[line - 1]) + 1,
        }
    }
}
