heartbeatFrequencyMS: 4000
topology_description:
  type: ReplicaSetWithPrimary
  servers:
    - &leader
      address: "leader:1"
      type: RSPrimary
      avg_rtt_ms: 4
      maxWireVersion: 17
      lastUpdateTime: 500000
      lastWrite: { lastWriteDate: { $numberLong: "500000" } }
    # 96 s behind, plus a heartbeat: exactly at the limit.
    - &just_in_time
      <<: *leader
      address: "just-in-time:1"
      type: RSSecondary
      lastWrite: { lastWriteDate: { $numberLong: "404000" } }
    - <<: *just_in_time
      address: "too-late:1"
      lastWrite: { lastWriteDate: { $numberLong: "403999" } }
read_preference: { mode: Secondary, maxStalenessSeconds: 100 }
suitable_servers: [{ address: "just-in-time:1", maxWireVersion: 17 }]
in_latency_window: [{ address: "just-in-time:1" }]
