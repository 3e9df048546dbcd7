//! The specification's workarounds for transactions on a sharded cluster.

use serde_json::{Value, json};
use spec_planner::mongodb::server::Topology;

use super::read::CollectionData;
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::server::Server;

/// Runs once the data is loaded, at the cluster time `loaded_at`. Gives the time that each new session
/// is to start from.
pub(super) fn prepare(
    server: &Server,
    case: &Field,
    data: &[CollectionData],
    loaded_at: Option<Value>,
) -> Checked<Option<Value>> {
    let needs = Needs::of(server.topology(), case.value);
    if needs.distinct {
        for CollectionData { field, database, collection, .. } in data {
            server.command_everywhere(
                field,
                database,
                &json!({ "distinct": collection, "key": "_id" }),
            )?;
        }
    }
    Ok(loaded_at.filter(|_| needs.cluster_time))
}

#[derive(Debug, PartialEq)]
struct Needs {
    /// A router's first `distinct` must not be in a transaction, or it fails with StaleDbVersion.
    distinct: bool,
    /// A session that is behind the loaded data can meet a MigrationConflict.
    cluster_time: bool,
}

impl Needs {
    fn of(topology: Topology, case: &Value) -> Self {
        let uses = |name| has_operation(&case["operations"], name);
        let cluster_time =
            topology.has_routers() && (uses("startTransaction") || uses("withTransaction"));
        Self { distinct: cluster_time && uses("distinct"), cluster_time }
    }
}

/// Looks in callbacks, threads and loops too.
fn has_operation(operations: &Value, name: &str) -> bool {
    match operations {
        Value::Array(all) => all.iter().any(|operation| has_operation(operation, name)),
        Value::Object(_) => {
            operations["name"] == name
                || ["callback", "operation", "operations"]
                    .iter()
                    .any(|key| has_operation(&operations["arguments"][key], name))
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_transactions_through_routers_need_the_workarounds() {
        let nested = json!({ "operations": [{ "name": "withTransaction", "arguments": { "callback": [{ "name": "distinct" }] } }] });
        let plain = json!({ "operations": [{ "name": "startTransaction" }] });
        let outside = json!({ "operations": [{ "name": "distinct" }] });
        for (topology, case, distinct, cluster_time) in [
            (Topology::Sharded, &nested, true, true),
            (Topology::LoadBalanced, &plain, false, true),
            (Topology::Sharded, &outside, false, false),
            (Topology::ReplicaSet, &nested, false, false),
        ] {
            assert_eq!(Needs::of(topology, case), Needs { distinct, cluster_time });
        }
    }
}
