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
