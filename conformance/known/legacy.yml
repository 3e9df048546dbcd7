version: 1
cases:
  - test: change_streams::change_streams_resume_error_labels::*after_stale_shard_version
    expect_fail: the error is obsolete, so this server does not label it as resumable
    message: OBSOLETE_StaleShardVersion
    servers: [{ minServerVersion: "6.1" }]
  - test: change_streams_2018::change_streams::{a_fresh,change_stream_must,change_stream_should,executing}_*
    expect_fail: 'the driver does not send fullDocument: "default"'
    message: fullDocument is missing
  - test: change_streams_2018::change_streams_errors::*invalid_aggregation_stage*
    expect_fail: 'the driver does not send fullDocument: "default"'
    message: fullDocument is missing
  - test: command_monitoring::find::*server_kills_the_cursor*
    expect_fail: the driver does not shrink a getMore to the limit
  - test: command_monitoring_2018::find::*server_kills_the_cursor
    expect_fail: the driver does not shrink a getMore to the limit
  - test: command_monitoring_2018::update_{one,many}
    expect_fail: 'the driver does not send multi: false or upsert: false'
    message: is missing
