topology_description:
  type: Sharded
  servers:
    - { address: "near:1", type: Mongos, avg_rtt_ms: 3 }
    - { address: "edge:1", type: Mongos, avg_rtt_ms: 18 }
    - { address: "far:1", type: Mongos, avg_rtt_ms: 18.5 }
    - { address: "down:1", type: Unknown }
operation: read
read_preference: { mode: Secondary }
suitable_servers:
  - { address: "far:1", type: Mongos }
  - { address: "near:1", avg_rtt_ms: 3 }
  - { address: "edge:1" }
in_latency_window:
  - { address: "near:1" }
  - { address: "edge:1" }
