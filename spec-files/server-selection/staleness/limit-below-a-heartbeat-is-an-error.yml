heartbeatFrequencyMS: 200000
topology_description:
  type: ReplicaSetNoPrimary
  servers: [{ address: "only:1", type: RSSecondary, avg_rtt_ms: 4 }]
read_preference: { mode: Nearest, maxStalenessSeconds: 205 }
error: true
