# As the adapter grows, `cargo spec bless` takes out the cases that pass.
version: 1
cases:
  - test: command_monitoring
    expect_fail: the driver has no bulkWrite or w:0, and no database name on a command's end
    except:
      - command_monitoring::command::a_successful_command
      - command_monitoring::delete_many::a_successful_delete_many
      - command_monitoring::delete_many::a_successful_delete_many_with_write_errors
      - command_monitoring::delete_one::a_successful_delete_one
      - command_monitoring::delete_one::a_successful_delete_one_with_write_errors
      - command_monitoring::insert_many::a_successful_insert_many
      - command_monitoring::insert_many::a_successful_insert_many_with_write_errors
      - command_monitoring::insert_one::a_successful_insert_one
      - command_monitoring::insert_one::a_successful_insert_one_with_write_errors
      - command_monitoring::redacted_commands::authenticate
      - command_monitoring::redacted_commands::create_user
      - command_monitoring::redacted_commands::getnonce
      - command_monitoring::redacted_commands::hello_with_speculative_authenticate
      - command_monitoring::redacted_commands::hello_without_speculative_authenticate_is_not_redacted
      - command_monitoring::redacted_commands::legacy_hello_with_speculative_authenticate
      - command_monitoring::redacted_commands::legacy_hello_without_speculative_authenticate_is_not_redacted
      - command_monitoring::redacted_commands::sasl_continue
      - command_monitoring::redacted_commands::sasl_start
      - command_monitoring::redacted_commands::update_user
      - command_monitoring::server_connection_id::command_events_include_server_connection_id
      - command_monitoring::update_many::a_successful_update_many
      - command_monitoring::update_many::a_successful_update_many_with_write_errors
      - command_monitoring::update_one::a_successful_update_one
      - command_monitoring::update_one::a_successful_update_one_with_upsert_where_the_upserted_id_is_not_an_object_id
      - command_monitoring::update_one::a_successful_update_one_with_write_errors
      - command_monitoring::write_concern_error::a_retryable_write_with_write_concern_errors_publishes_success_event
