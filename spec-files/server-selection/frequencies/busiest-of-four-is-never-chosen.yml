description: of the six pairs, the idlest server wins three, the next two, the next one
topology_description:
  type: Sharded
  servers:
    - { address: "idle:1", type: Mongos, avg_rtt_ms: 9 }
    - { address: "calm:1", type: Mongos, avg_rtt_ms: 9 }
    - { address: "busy:1", type: Mongos, avg_rtt_ms: 9 }
    - { address: "swamped:1", type: Mongos, avg_rtt_ms: 9 }
mocked_topology_state:
  - { address: "calm:1", operation_count: 2 }
  - { address: "busy:1", operation_count: 7 }
  - { address: "swamped:1", operation_count: 300 }
iterations: 6000
outcome:
  tolerance: 0.04
  expected_frequencies: { "idle:1": 0.5, "calm:1": 0.333, "busy:1": 0.167, "swamped:1": 0 }
