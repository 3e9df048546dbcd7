//! A change to a server that must not outlive its case, as a line of a lock file.

use std::time::Duration;

use serde_json::{Value, json};

/// A line with no `version` is of version 1, which has the same fields.
const VERSION: u64 = 2;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Note {
    FailPoint {
        address: String,
        name: String,
        /// The fail point's `blockTimeMS`.
        block: Duration,
    },
    Transactions,
}

impl Note {
    pub(super) fn to_line(&self) -> String {
        let entry = match self {
            Self::FailPoint { address, name, block } => json!({
                "version": VERSION, "failPoint": name, "address": address, "blockMS": block.as_millis(),
            }),
            Self::Transactions => json!({ "version": VERSION, "transactions": true }),
        };
        format!("{entry}\n")
    }

    /// Gives `None` for a line that was cut short: its change was never made.
    pub(super) fn from_line(line: &str) -> Result<Option<Self>, String> {
        let Ok(entry) = serde_json::from_str::<Value>(line) else { return Ok(None) };
        if entry["version"].as_u64().is_some_and(|version| version > VERSION) {
            return Err("a newer spec-runtime left a note in it; run that version once".to_owned());
        }
        let text = |key: &str| entry[key].as_str().map(str::to_owned);
        let block = Duration::from_millis(entry["blockMS"].as_u64().unwrap_or(0));
        let fail_point =
            || Some(Self::FailPoint { address: text("address")?, name: text("failPoint")?, block });
        Ok(if entry["transactions"] == true { Some(Self::Transactions) } else { fail_point() })
    }
}

/// How much later than usual a server may answer: it changes a fail point only once every command
/// that is blocked in it has come out, even one whose client has gone.
pub(super) fn delay<'a>(notes: impl IntoIterator<Item = &'a Note>) -> Duration {
    let block = |note: &Note| match note {
        Note::FailPoint { block, .. } => *block,
        Note::Transactions => Duration::ZERO,
    };
    notes.into_iter().map(block).max().unwrap_or_default()
}
