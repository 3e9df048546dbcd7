topology_description:
  type: ReplicaSetWithPrimary
  servers:
    - { address: "leader:1", type: RSPrimary, avg_rtt_ms: 90 }
    - { address: "follower:1", type: RSSecondary, avg_rtt_ms: 1 }
operation: write
read_preference: { mode: SecondaryPreferred }
deprioritized_servers: [{ address: "leader:1", type: Unknown }]
suitable_servers: [{ address: "leader:1" }]
in_latency_window: [{ address: "leader:1" }]
