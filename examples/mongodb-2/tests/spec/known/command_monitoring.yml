version: 3
cases:
  - cause: expectEvents.events.commandFailedEvent.databaseName is not in the driver's event
    expect_fail: the event at a command's end has no database name
    tests:
      command_monitoring::find::a_failed_find_event: expectEvents[0].events[1].commandFailedEvent.databaseName is not in the driver's event
  - cause: expectEvents.events.commandSucceededEvent.databaseName is not in the driver's event
    expect_fail: the event at a command's end has no database name
    tests:
      command_monitoring::find::a_successful_find_with_a_get_more: expectEvents[0].events[1].commandSucceededEvent.databaseName is not in the driver's event
      command_monitoring::find::a_successful_find_with_no_options: expectEvents[0].events[1].commandSucceededEvent.databaseName is not in the driver's event
      command_monitoring::find::a_successful_find_with_show_record_id_and_return_key: expectEvents[0].events[1].commandSucceededEvent.databaseName is not in the driver's event
  - cause: the driver does not support the operation `bulkWrite`
    tests:
      - command_monitoring::bulk_write::a_successful_mixed_bulk_write
  - cause: 'the driver does not support these options: invalid type: integer `6000`, expected struct Duration'
    tests:
      - command_monitoring::find::a_successful_find_with_options
  - cause: the driver does not support unacknowledged writes
    tests:
      - command_monitoring::unacknowledged_bulk_write::a_successful_unordered_bulk_write_with_an_unacknowledged_write_concern
      - command_monitoring::unacknowledged_client_bulk_write::a_successful_mixed_client_bulk_write
