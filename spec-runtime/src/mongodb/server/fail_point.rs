//! A fixture's `configureFailPoint` command.

use std::time::Duration;

use serde_json::{Map, Value};

use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::matching::extended;

pub(crate) struct FailPoint {
    pub(crate) field: Field,
    pub(crate) name: &'static str,
    /// The command, with its name first wherever the fixture wrote it.
    pub(crate) command: Value,
    /// The fail point's `blockTimeMS`.
    pub(super) block: Duration,
}

impl FailPoint {
    pub(crate) fn read(field: &Field) -> Checked<Self> {
        let written = field.map()?;
        let name = written.get("configureFailPoint").and_then(Value::as_str).ok_or_else(|| {
            field.invalid("needs the key `configureFailPoint`, with the fail point's name")
        })?;
        let mut command = Map::from_iter([("configureFailPoint".to_owned(), name.into())]);
        command.extend(written.clone());
        let block_ms = extended::relaxed(&field.value["data"]["blockTimeMS"]).as_f64();
        let block = Duration::from_millis(block_ms.unwrap_or_default() as u64);
        Ok(Self { field: field.clone(), name, command: command.into(), block })
    }
}
