version: 1
cases:
  - test: change_streams::change_streams::{test_with_document_comment,test_with_string_comment,*comment_is_set_on_get_more}
    expect_fail: the driver also puts `comment` inside $changeStream, which the server refuses
    message: $changeStream.comment
  - test: collection_management::*_rawdata
    expect_fail: the driver has no rawData option
    message: rawData was not read
  - test: collection_management::modify_collection_*
    expect_fail: the driver has no modifyCollection
    message: does not support the operation `modifyCollection`
  - test: command_logging::command
    expect_fail: the driver's messages for a command's end have no databaseName (src/trace/command.rs)
    message: data.databaseName is missing
  - test: command_logging::unacknowledged_write
    expect_fail: the driver has no w:0
    message: does not support w:0
  - test: command_monitoring::find::{a_failed_find_event,a_successful_find_with_*}
    expect_fail: the driver's succeeded and failed events have no database name
    message: databaseName is not in the driver's event
  - test: command_monitoring::unacknowledged_client_bulk_write
    expect_fail: the driver has no w:0
    message: does not support w:0
  - test: crud::client_bulk_write_errors::requesting_unacknowledged_write_*
    expect_fail: the driver has no w:0
    message: does not support w:0
  - test: crud::*_hint_unacknowledged::*_on_4_{2,4}_server
    expect_fail: the driver has no w:0
    message: does not support w:0
  - test: crud::*_rawdata
    expect_fail: the driver has no rawData option
    message: rawData was not read
  - test: crud::insert_many::*continue_on_error*
    expect_fail: the driver's insertMany error has no public result
    message: expectResult
  - test: index_management::index_rawdata
    expect_fail: the driver has no rawData option
    message: rawData was not read
  - test: index_management::{create,drop,update}_search_index*
    expect_fail: this build of the server has no commands for search indexes
    message: CommandNotFound
    servers: [{ minServerVersion: "7.0", maxServerVersion: "7.0.99" }]
  - test: index_management::search_index_ignores_read_write_concern::{create,drop,update}_*
    expect_fail: this build of the server has no commands for search indexes
    message: CommandNotFound
    servers: [{ minServerVersion: "7.0", maxServerVersion: "7.0.99" }]
  - test: load_balancers::wait_queue_timeouts
    skip: the driver has no waitQueueTimeoutMS, so these cases wait for ever
  - test: open_telemetry::operation::atlas_search
    expect_fail: this build of the server has no commands for search indexes
    message: CommandNotFound
    servers: [{ minServerVersion: "7.0", maxServerVersion: "7.0.99" }]
  - test: pool_logging::connection_pool_options::max_connecting_should_*
    expect_fail: the driver's message for a new pool leaves this option out (src/trace/connection.rs)
    message: is missing
  - test: pool_logging::connection_pool_options::wait_queue_timeout_ms_should_*
    expect_fail: the driver has no waitQueueTimeoutMS; its parser takes the option, and nothing uses it
    message: is missing
  - test: pool_logging::connection_pool_options::wait_queue_{size,multiple}_should_*
    expect_fail: the driver has no waitQueueSize
    message: waitqueuesize is an invalid option
  - test: retryable_reads::gridfs_download{,_server_errors}
    expect_fail: the driver wraps the file's id in $eq (src/action/gridfs/download.rs), which looks like a newer rule than these fixtures know
    message: filter._id does not match
  - test: retryable_writes::unacknowledged_write_concern
    expect_fail: the driver has no w:0
    message: does not support w:0
  - test: sdam::{auth_network_timeout_error,backpressure_network_timeout_fail_*,find_network_timeout_error}
    expect_fail: the driver has no socketTimeoutMS
    message: socketTimeoutMS
  - test: transactions::error_labels_block_connection
    expect_fail: the driver has no socketTimeoutMS
    message: socketTimeoutMS
  - test: valid_fail
    expect_fail: every runner must fail it
