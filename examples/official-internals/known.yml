version: 1
cases:
  - test: cmap::pool_checkin_destroy_closed
    expect_fail: a check-in after close publishes no ConnectionCheckedIn
  - test: cmap::pool_checkout_error_closed
    expect_fail: the pool closes on drop, so nothing can check out afterwards
  - test: cmap::pool_clear_schedule_run_interrupt_in_use_connections_false
    expect_fail: a clear does not bring the next background run forward
  - test: cmap::{wait_queue_timeout,pool_checkout_max_connecting_timeout}
    expect_fail: the driver has no waitQueueTimeoutMS
  - test: concern::read_concern::default
    expect_fail: a ReadConcern (src/concern.rs) must have a level, and the default is to have none at all
    message: a read concern with no level
  - test: sdam::rs::{election_id_precedence_set_version,null_election_id,set_version_can_rollback,setversion_without_electionid,use_setversion_without_electionid}
    expect_fail: >-
      update_rs_from_primary_server (src/sdam/description/topology.rs) compares setVersion before
      electionId, which is right only for servers before 6.0
    message: .type does not match
