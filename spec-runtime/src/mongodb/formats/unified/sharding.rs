//! The specification's workarounds for transactions and snapshot reads on a sharded cluster.

use serde_json::{Value, json};
use spec_planner::mongodb::server::Topology;

use super::read::CollectionData;
use crate::mongodb::fixture::{Checked, Field};
use crate::mongodb::server::Server;

/// Runs once the data is loaded. Gives the cluster time that each new session is to start from.
pub(super) fn prepare(
    server: &Server,
    case: &Field,
    data: &[CollectionData],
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
    let time = if needs.current_routers { server.share_cluster_time(case)? } else { None };
    Ok(time.filter(|_| needs.cluster_time))
}

#[derive(Debug, PartialEq)]
struct Needs {
    /// A router's first `distinct` must not be in a transaction, or it fails with StaleDbVersion.
    distinct: bool,
    /// A session that is behind the loaded data can meet a MigrationConflict.
    cluster_time: bool,
    /// A router reads a snapshot at its own cluster time, which may be from before the data was loaded.
    current_routers: bool,
}

impl Needs {
    fn of(topology: Topology, case: &Value) -> Self {
        let uses = |name| has_operation(&case["operations"], name);
        let cluster_time =
            topology.has_routers() && (uses("startTransaction") || uses("withTransaction"));
        // Any session may be one for snapshots, since the file declares it outside the case.
        let may_read_snapshot = || {
            let text = case.to_string();
            text.contains("\"session\"") || text.contains("snapshot")
        };
        let current_routers = cluster_time || (topology.has_routers() && may_read_snapshot());
        Self { distinct: cluster_time && uses("distinct"), cluster_time, current_routers }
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
    fn only_sessions_through_routers_need_the_workarounds() {
        let nested = json!({ "operations": [{ "name": "withTransaction", "arguments": { "callback": [{ "name": "distinct" }] } }] });
        let plain = json!({ "operations": [{ "name": "startTransaction" }] });
        let outside = json!({ "operations": [{ "name": "distinct" }] });
        for (topology, case, distinct, cluster_time) in [
            (Topology::Sharded, &nested, true, true),
            (Topology::LoadBalanced, &plain, false, true),
            (Topology::Sharded, &outside, false, false),
            (Topology::ReplicaSet, &nested, false, false),
        ] {
            assert_eq!(
                Needs::of(topology, case),
                Needs { distinct, cluster_time, current_routers: cluster_time }
            );
        }
        let in_session =
            json!({ "operations": [{ "name": "find", "arguments": { "session": "s" } }] });
        assert_eq!(
            Needs::of(Topology::Sharded, &in_session),
            Needs { distinct: false, cluster_time: false, current_routers: true }
        );
    }
}
