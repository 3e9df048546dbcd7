avg_rtt_ms: 20
new_rtt_ms: 121
new_avg_rtt: 40.2
