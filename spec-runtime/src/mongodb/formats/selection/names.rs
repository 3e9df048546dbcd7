//! How fixtures spell the types of topologies and servers.

use super::adapter::{ServerType, TopologyType};

pub(crate) const TOPOLOGY_TYPES: [(&str, TopologyType); 6] = [
    ("Unknown", TopologyType::Unknown),
    ("Single", TopologyType::Single),
    ("ReplicaSetNoPrimary", TopologyType::ReplicaSetNoPrimary),
    ("ReplicaSetWithPrimary", TopologyType::ReplicaSetWithPrimary),
    ("Sharded", TopologyType::Sharded),
    ("LoadBalanced", TopologyType::LoadBalanced),
];

pub(crate) const SERVER_TYPES: [(&str, ServerType); 10] = [
    ("Unknown", ServerType::Unknown),
    ("Standalone", ServerType::Standalone),
    ("Mongos", ServerType::Mongos),
    ("PossiblePrimary", ServerType::PossiblePrimary),
    ("RSPrimary", ServerType::RsPrimary),
    ("RSSecondary", ServerType::RsSecondary),
    ("RSArbiter", ServerType::RsArbiter),
    ("RSOther", ServerType::RsOther),
    ("RSGhost", ServerType::RsGhost),
    ("LoadBalancer", ServerType::LoadBalancer),
];
