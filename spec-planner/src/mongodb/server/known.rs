//! How a known file speaks of servers: by requirements in `servers`, and by name in `seen_on` and `except`.

use spec_core::Position;
use spec_core::cell::{CellName, NO_SERVER};
use spec_core::mongodb::server::{Requirements, ServerFacts, ServerName};

use super::read::ReadRequirements;
use crate::Node;
use crate::known::{self, Entry};
use crate::read::ReadError;

/// Fails if one of `entries` has a requirement or a server's name that cannot be read.
pub fn check_entries(entries: &[Entry]) -> Result<(), ReadError> {
    for entry in entries {
        entry.servers.iter().try_for_each(|list| Requirements::any_of(list).map(drop))?;
        let cells = entry.except.iter().filter_map(|own| own.on.as_ref()).chain(&entry.seen_on);
        let servers = cells.filter_map(|name| CellName::new(name).server);
        for name in servers.filter(|name| *name != NO_SERVER) {
            let at = Position { line: entry.line, column: 1 };
            name.parse::<ServerName>().map_err(|cause| ReadError::new(at, cause.to_string()))?;
        }
    }
    Ok(())
}

/// Packs the `servers` of an entry that [`check_entries`] has passed.
pub fn pack_servers(list: &Node) -> String {
    Requirements::any_of(list).expect("the entries were checked").pack()
}

impl known::Server for ServerFacts {
    fn meets(&self, requirements: &Node) -> bool {
        Requirements::any_of(requirements).is_ok_and(|all| all.unmet_by(self).is_none())
    }

    fn has_name(&self, name: &str) -> bool {
        ServerFacts::has_name(self, name)
    }
}
