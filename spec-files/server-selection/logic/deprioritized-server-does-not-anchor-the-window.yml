topology_description:
  type: ReplicaSetWithPrimary
  servers:
    - { address: "quick:1", type: RSPrimary, avg_rtt_ms: 1 }
    - { address: "slow:1", type: RSSecondary, avg_rtt_ms: 60 }
    - { address: "slower:1", type: RSSecondary, avg_rtt_ms: 80 }
read_preference: { mode: Nearest }
deprioritized_servers: [{ address: "quick:1" }]
suitable_servers: [{ address: "slow:1" }, { address: "slower:1" }]
in_latency_window: [{ address: "slow:1" }]
