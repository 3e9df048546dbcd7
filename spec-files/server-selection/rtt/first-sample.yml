avg_rtt_ms: "NULL"
new_rtt_ms: 7.5
new_avg_rtt: 7.5
