topology_description:
  type: ReplicaSetNoPrimary
  servers:
    - { address: "oslo:1", type: RSSecondary, avg_rtt_ms: 70, tags: { region: north, disk: ssd } }
    - { address: "bergen:1", type: RSSecondary, avg_rtt_ms: 2, tags: { region: north } }
    - { address: "voter:1", type: RSArbiter, avg_rtt_ms: 1, tags: { region: north, disk: ssd } }
    - { address: "hidden:1", type: RSOther, avg_rtt_ms: 1 }
    - { address: "new:1", type: RSGhost, avg_rtt_ms: 1 }
    - { address: "rumour:1", type: PossiblePrimary }
operation: read
read_preference:
  mode: PrimaryPreferred
  tag_sets: [{ region: south }, { region: north, disk: ssd }, {}]
suitable_servers: [{ address: "oslo:1", tags: { region: north, disk: ssd } }]
in_latency_window: [{ address: "oslo:1" }]
