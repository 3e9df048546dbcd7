version: 4
cases:
  - cause: expectEvents.events.commandStartedEvent.command.batchSize does not match
    expect_fail: the driver does not add one to a batch size that equals the limit
    tests:
      crud::find::find_with_batch_size_equal_to_limit: 'expectEvents[0].events[0].commandStartedEvent.command.batchSize does not match; actual: 4'
  - cause: operations.expectError.errorResponse is missing
    expect_fail: the driver's errors do not keep the server's reply
    tests:
      crud::aggregate_merge_error_response::aggregate_merge_duplicate_key_error_is_accessible: operations[0].expectError.errorResponse is missing
      crud::delete_one_error_response::delete_operations_support_error_response_assertions: operations[1].expectError.errorResponse is missing
      crud::insert_one_error_response::insert_operations_support_error_response_assertions: operations[1].expectError.errorResponse is missing
      crud::update_one_error_response::update_operations_support_error_response_assertions: operations[1].expectError.errorResponse is missing
  - cause: operations.expectError.expectResult is missing
    expect_fail: the driver's errors do not give a partial result
    tests:
      crud::insert_many::insert_many_continue_on_error_behavior_with_unordered_duplicate_key_in_requests: operations[0].expectError.expectResult is missing
      crud::insert_many::insert_many_continue_on_error_behavior_with_unordered_preexisting_duplicate_key: operations[0].expectError.expectResult is missing
  - cause: the driver does not support the operation `bulkWrite`
    tests:
      - crud::bulk_write::bulk_write_continue_on_error_behavior_with_unordered_duplicate_key_in_requests
      - crud::bulk_write::bulk_write_continue_on_error_behavior_with_unordered_preexisting_duplicate_key
      - crud::bulk_write::bulk_write_with_delete_many_operations
      - crud::bulk_write::bulk_write_with_delete_one_operations
      - crud::bulk_write::bulk_write_with_insert_one_operations
      - crud::bulk_write::bulk_write_with_mixed_ordered_operations
      - crud::bulk_write::bulk_write_with_mixed_unordered_operations
      - crud::bulk_write::bulk_write_with_replace_one_operations
      - crud::bulk_write::bulk_write_with_update_many_operations
      - crud::bulk_write::bulk_write_with_update_one_operations
      - crud::bulk_write_array_filters::bulk_write_update_many_with_array_filters
      - crud::bulk_write_array_filters::bulk_write_update_one_with_array_filters
      - crud::bulk_write_array_filters::bulk_write_with_array_filters
      - crud::bulk_write_collation::bulk_write_with_delete_operations_and_collation
      - crud::bulk_write_collation::bulk_write_with_update_operations_and_collation
      - crud::bulk_write_comment::bulk_write_with_document_comment
      - crud::bulk_write_comment::bulk_write_with_string_comment
      - crud::bulk_write_delete_hint::bulk_write_delete_many_with_hints
      - crud::bulk_write_delete_hint::bulk_write_delete_one_with_hints
      - crud::bulk_write_delete_many_let::bulk_write_delete_many_with_let_option
      - crud::bulk_write_delete_many_rawdata::bulk_write_delete_many_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::bulk_write_delete_one_let::bulk_write_delete_one_with_let_option
      - crud::bulk_write_delete_one_rawdata::bulk_write_delete_one_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::bulk_write_error_response::bulk_write_operations_support_error_response_assertions
      - crud::bulk_write_insert_one_dots_and_dollars::inserting_document_with_dollar_prefixed_key_in_embedded_doc
      - crud::bulk_write_insert_one_dots_and_dollars::inserting_document_with_dotted_key_in_embedded_doc
      - crud::bulk_write_insert_one_dots_and_dollars::inserting_document_with_top_level_dollar_prefixed_key_on_5_0_server
      - crud::bulk_write_insert_one_dots_and_dollars::inserting_document_with_top_level_dotted_key
      - crud::bulk_write_replace_one_dots_and_dollars::replacing_document_with_dollar_prefixed_key_in_embedded_doc_on_5_0_server
      - crud::bulk_write_replace_one_dots_and_dollars::replacing_document_with_dotted_key_in_embedded_doc_on_3_6_server
      - crud::bulk_write_replace_one_dots_and_dollars::replacing_document_with_top_level_dotted_key_on_3_6_server
      - crud::bulk_write_replace_one_let::bulk_write_replace_one_with_let_option
      - crud::bulk_write_replace_one_rawdata::bulk_write_replace_one_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::bulk_write_replace_one_sort::bulk_write_replace_one_with_sort_option
      - crud::bulk_write_update_hint::bulk_write_replace_one_with_update_hints
      - crud::bulk_write_update_hint::bulk_write_update_many_with_update_hints
      - crud::bulk_write_update_hint::bulk_write_update_one_with_update_hints
      - crud::bulk_write_update_many_dots_and_dollars::updating_document_to_set_dollar_prefixed_key_in_embedded_doc_on_5_0_server
      - crud::bulk_write_update_many_dots_and_dollars::updating_document_to_set_dotted_key_in_embedded_doc_on_5_0_server
      - crud::bulk_write_update_many_dots_and_dollars::updating_document_to_set_top_level_dollar_prefixed_key_on_5_0_server
      - crud::bulk_write_update_many_dots_and_dollars::updating_document_to_set_top_level_dotted_key_on_5_0_server
      - crud::bulk_write_update_many_let::bulk_write_update_many_with_let_option
      - crud::bulk_write_update_many_pipeline::update_many_in_bulk_write_using_pipelines
      - crud::bulk_write_update_many_rawdata::bulk_write_update_many_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::bulk_write_update_one_dots_and_dollars::updating_document_to_set_dollar_prefixed_key_in_embedded_doc_on_5_0_server
      - crud::bulk_write_update_one_dots_and_dollars::updating_document_to_set_dotted_key_in_embedded_doc_on_5_0_server
      - crud::bulk_write_update_one_dots_and_dollars::updating_document_to_set_top_level_dollar_prefixed_key_on_5_0_server
      - crud::bulk_write_update_one_dots_and_dollars::updating_document_to_set_top_level_dotted_key_on_5_0_server
      - crud::bulk_write_update_one_let::bulk_write_update_one_with_let_option
      - crud::bulk_write_update_one_pipeline::update_one_in_bulk_write_using_pipelines
      - crud::bulk_write_update_one_rawdata::bulk_write_update_one_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::bulk_write_update_one_sort::bulk_write_update_one_with_sort_option
      - crud::bulk_write_update_validation::bulk_write_replace_one_prohibits_atomic_modifiers
      - crud::bulk_write_update_validation::bulk_write_update_many_requires_atomic_modifiers
      - crud::bulk_write_update_validation::bulk_write_update_one_requires_atomic_modifiers
      - crud::bypass_document_validation::bulk_write_passes_bypass_document_validation_false
      - crud::create_null_ids::inserting_id_with_type_null_via_bulk_write
  - cause: the driver does not support the operation `clientBulkWrite`
    tests:
      - crud::client_bulk_write_delete_options::client_bulk_write_delete_with_collation
      - crud::client_bulk_write_delete_options::client_bulk_write_delete_with_hint
      - crud::client_bulk_write_delete_rawdata::client_bulk_write_delete_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::client_bulk_write_error_response::client_bulk_write_operations_support_error_response_assertions
      - crud::client_bulk_write_errors::a_bulk_write_with_only_errors_does_not_report_a_partial_result
      - crud::client_bulk_write_errors::a_top_level_failure_occurs_during_a_bulk_write
      - crud::client_bulk_write_errors::a_write_concern_error_occurs_during_a_bulk_write
      - crud::client_bulk_write_errors::an_empty_list_of_write_models_is_a_client_side_error
      - crud::client_bulk_write_errors::an_individual_operation_fails_during_an_ordered_bulk_write
      - crud::client_bulk_write_errors::an_individual_operation_fails_during_an_unordered_bulk_write
      - crud::client_bulk_write_errors::detailed_results_are_omitted_from_error_when_verbose_results_is_false
      - crud::client_bulk_write_errors::requesting_unacknowledged_write_with_ordered_is_a_client_side_error
      - crud::client_bulk_write_errors::requesting_unacknowledged_write_with_verbose_results_is_a_client_side_error
      - crud::client_bulk_write_mixed_namespaces::client_bulk_write_with_mixed_namespaces
      - crud::client_bulk_write_options::client_bulk_write_bypass_document_validation
      - crud::client_bulk_write_options::client_bulk_write_bypass_document_validation_false_is_sent
      - crud::client_bulk_write_options::client_bulk_write_comment
      - crud::client_bulk_write_options::client_bulk_write_inherits_write_concern_from_client
      - crud::client_bulk_write_options::client_bulk_write_let
      - crud::client_bulk_write_options::client_bulk_write_write_concern
      - crud::client_bulk_write_options::client_bulk_write_write_concern_option_overrides_client_write_concern
      - crud::client_bulk_write_ordered::client_bulk_write_defaults_to_ordered_true
      - crud::client_bulk_write_ordered::client_bulk_write_with_ordered_false
      - crud::client_bulk_write_ordered::client_bulk_write_with_ordered_true
      - crud::client_bulk_write_partial_results::partial_result_is_set_when_first_operation_fails_during_an_unordered_bulk_write_summary
      - crud::client_bulk_write_partial_results::partial_result_is_set_when_first_operation_fails_during_an_unordered_bulk_write_verbose
      - crud::client_bulk_write_partial_results::partial_result_is_set_when_second_operation_fails_during_an_ordered_bulk_write_summary
      - crud::client_bulk_write_partial_results::partial_result_is_set_when_second_operation_fails_during_an_ordered_bulk_write_verbose
      - crud::client_bulk_write_partial_results::partial_result_is_set_when_second_operation_fails_during_an_unordered_bulk_write_summary
      - crud::client_bulk_write_partial_results::partial_result_is_set_when_second_operation_fails_during_an_unordered_bulk_write_verbose
      - crud::client_bulk_write_partial_results::partial_result_is_unset_when_all_operations_fail_during_an_unordered_bulk_write
      - crud::client_bulk_write_partial_results::partial_result_is_unset_when_first_operation_fails_during_an_ordered_bulk_write_summary
      - crud::client_bulk_write_partial_results::partial_result_is_unset_when_first_operation_fails_during_an_ordered_bulk_write_verbose
      - crud::client_bulk_write_replace_one_rawdata::client_bulk_write_replace_one_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::client_bulk_write_replace_one_sort::client_bulk_write_replace_one_with_sort_option
      - crud::client_bulk_write_results::client_bulk_write_defaults_to_verbose_results_false
      - crud::client_bulk_write_results::client_bulk_write_with_verbose_results_false_omits_detailed_results
      - crud::client_bulk_write_results::client_bulk_write_with_verbose_results_true_returns_detailed_results
      - crud::client_bulk_write_update_one_sort::client_bulk_write_update_one_with_sort_option
      - crud::client_bulk_write_update_options::client_bulk_write_update_with_array_filters
      - crud::client_bulk_write_update_options::client_bulk_write_update_with_collation
      - crud::client_bulk_write_update_options::client_bulk_write_update_with_hint
      - crud::client_bulk_write_update_options::client_bulk_write_update_with_upsert
      - crud::client_bulk_write_update_pipeline::client_bulk_write_update_many_with_pipeline
      - crud::client_bulk_write_update_pipeline::client_bulk_write_update_one_with_pipeline
      - crud::client_bulk_write_update_rawdata::client_bulk_write_update_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::client_bulk_write_update_validation::client_bulk_write_replace_one_prohibits_atomic_modifiers
      - crud::client_bulk_write_update_validation::client_bulk_write_update_many_requires_atomic_modifiers
      - crud::client_bulk_write_update_validation::client_bulk_write_update_one_requires_atomic_modifiers
      - crud::create_null_ids::inserting_id_with_type_null_via_client_bulk_write
  - cause: the driver does not support the operation `count`
    tests:
      - crud::count::deprecated_count_with_a_filter
      - crud::count::deprecated_count_with_skip_and_limit
      - crud::count::deprecated_count_without_a_filter
      - crud::count_collation::deprecated_count_with_collation
      - crud::count_empty::deprecated_count_with_empty_collection
      - crud::count_rawdata::deprecated_count_with_raw_data_option_on_less_than_8_2_0_ignore_argument
  - cause: the driver does not support the operation `createIndex`
    tests:
      - crud::find_one_and_update_error_response::find_one_and_update_duplicate_key_error_is_accessible
  - cause: the driver does not support the operation `dropCollection`
    tests:
      - crud::estimated_document_count::estimated_document_count_works_correctly_on_views
  - cause: the driver does not support the operation `modifyCollection`
    tests:
      - crud::find_one_and_update_error_response::find_one_and_update_document_validation_err_info_is_accessible
  - cause: the driver does not support the option `hint`
    tests:
      - crud::distinct_hint::distinct_with_hint_document
      - crud::distinct_hint::distinct_with_hint_string
  - cause: the driver does not support the option `rawData`
    tests:
      - crud::aggregate_rawdata::aggregate_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::count_documents_rawdata::count_documents_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::db_aggregate_rawdata::aggregate_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::delete_many_rawdata::delete_many_with_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::delete_one_rawdata::delete_one_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::distinct_rawdata::distinct_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::estimated_document_count_rawdata::estimated_document_count_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::find_one_and_delete_rawdata::find_one_and_delete_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::find_one_and_replace_rawdata::find_one_and_replace_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::find_one_and_update_rawdata::find_one_and_update_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::find_rawdata::find_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::insert_many_rawdata::insert_many_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::insert_one_rawdata::insert_one_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::replace_one_rawdata::replace_one_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::update_many_rawdata::update_many_with_raw_data_option_on_less_than_8_2_0_ignore_argument
      - crud::update_one_rawdata::update_one_with_raw_data_option_on_less_than_8_2_0_ignore_argument
  - cause: the driver does not support the option `readPreference`
    tests:
      - crud::aggregate_write_read_preference::aggregate_with_merge_includes_read_preference_for_5_0_server
      - crud::aggregate_write_read_preference::aggregate_with_out_includes_read_preference_for_5_0_server
      - crud::db_aggregate_write_read_preference::database_level_aggregate_with_merge_includes_read_preference_for_5_0_server
      - crud::db_aggregate_write_read_preference::database_level_aggregate_with_out_includes_read_preference_for_5_0_server
  - cause: the driver does not support the option `sort`
    tests:
      - crud::replace_one_sort::replace_one_with_sort_option
      - crud::update_one_sort::update_one_with_sort_option
  - cause: 'the driver does not support these options: invalid type: map, expected a string'
    tests:
      - crud::aggregate::aggregate_with_a_document_comment
      - crud::aggregate::aggregate_with_comment_sets_comment_on_get_more
      - crud::find_comment::find_with_comment_sets_comment_on_get_more
      - crud::find_comment::find_with_document_comment
  - cause: the driver does not support unacknowledged writes
    tests:
      - crud::bulk_write_delete_many_hint_unacknowledged::unacknowledged_delete_many_with_hint_document_on_4_4_server
      - crud::bulk_write_delete_many_hint_unacknowledged::unacknowledged_delete_many_with_hint_string_on_4_4_server
      - crud::bulk_write_delete_one_hint_unacknowledged::unacknowledged_delete_one_with_hint_document_on_4_4_server
      - crud::bulk_write_delete_one_hint_unacknowledged::unacknowledged_delete_one_with_hint_string_on_4_4_server
      - crud::bulk_write_replace_one_hint_unacknowledged::unacknowledged_replace_one_with_hint_document_on_4_2_server
      - crud::bulk_write_replace_one_hint_unacknowledged::unacknowledged_replace_one_with_hint_string_on_4_2_server
      - crud::bulk_write_update_many_hint_unacknowledged::unacknowledged_update_many_with_hint_document_on_4_2_server
      - crud::bulk_write_update_many_hint_unacknowledged::unacknowledged_update_many_with_hint_string_on_4_2_server
      - crud::bulk_write_update_one_hint_unacknowledged::unacknowledged_update_one_with_hint_document_on_4_2_server
      - crud::bulk_write_update_one_hint_unacknowledged::unacknowledged_update_one_with_hint_string_on_4_2_server
      - crud::delete_many_hint_unacknowledged::unacknowledged_delete_many_with_hint_document_on_4_4_server
      - crud::delete_many_hint_unacknowledged::unacknowledged_delete_many_with_hint_string_on_4_4_server
      - crud::delete_one_hint_unacknowledged::unacknowledged_delete_one_with_hint_document_on_4_4_server
      - crud::delete_one_hint_unacknowledged::unacknowledged_delete_one_with_hint_string_on_4_4_server
      - crud::find_one_and_delete_hint_unacknowledged::unacknowledged_find_one_and_delete_with_hint_document_on_4_4_server
      - crud::find_one_and_delete_hint_unacknowledged::unacknowledged_find_one_and_delete_with_hint_string_on_4_4_server
      - crud::find_one_and_replace_hint_unacknowledged::unacknowledged_find_one_and_replace_with_hint_document_on_4_4_server
      - crud::find_one_and_replace_hint_unacknowledged::unacknowledged_find_one_and_replace_with_hint_string_on_4_4_server
      - crud::find_one_and_update_hint_unacknowledged::unacknowledged_find_one_and_update_with_hint_document_on_4_4_server
      - crud::find_one_and_update_hint_unacknowledged::unacknowledged_find_one_and_update_with_hint_string_on_4_4_server
      - crud::insert_one_dots_and_dollars::inserting_document_with_db_ref_like_keys
      - crud::insert_one_dots_and_dollars::inserting_document_with_dollar_prefixed_key_in_embedded_doc
      - crud::insert_one_dots_and_dollars::inserting_document_with_dollar_prefixed_key_in_id_yields_server_side_error
      - crud::insert_one_dots_and_dollars::inserting_document_with_dotted_key_in_embedded_doc
      - crud::insert_one_dots_and_dollars::inserting_document_with_dotted_key_in_id_on_3_6_server
      - crud::insert_one_dots_and_dollars::inserting_document_with_top_level_dollar_prefixed_key_on_5_0_server
      - crud::insert_one_dots_and_dollars::inserting_document_with_top_level_dotted_key
      - crud::replace_one_dots_and_dollars::replacing_document_with_dollar_prefixed_key_in_embedded_doc_on_5_0_server
      - crud::replace_one_dots_and_dollars::replacing_document_with_dotted_key_in_embedded_doc_on_3_6_server
      - crud::replace_one_dots_and_dollars::replacing_document_with_top_level_dotted_key_on_3_6_server
      - crud::replace_one_hint_unacknowledged::unacknowledged_replace_one_with_hint_document_on_4_2_server
      - crud::replace_one_hint_unacknowledged::unacknowledged_replace_one_with_hint_string_on_4_2_server
      - crud::update_many_hint_unacknowledged::unacknowledged_update_many_with_hint_document_on_4_2_server
      - crud::update_many_hint_unacknowledged::unacknowledged_update_many_with_hint_string_on_4_2_server
      - crud::update_one_hint_unacknowledged::unacknowledged_update_one_with_hint_document_on_4_2_server
      - crud::update_one_hint_unacknowledged::unacknowledged_update_one_with_hint_string_on_4_2_server
  - cause: the driver does not support the operation `bulkWrite`
    pin: { kind: unsupported, got: bulkWrite }
    seen_on: [7.0 single, 7.0 replicaset]
    tests:
      - crud::bulk_write_replace_one_sort::bulk_write_replace_one_with_sort_option_unsupported_server_side_error
      - crud::bulk_write_update_one_sort::bulk_write_update_one_with_sort_option_unsupported_server_side_error
  - cause: the driver does not support the option `sort`
    pin: { kind: unsupported, got: the option `sort` }
    seen_on: [7.0 single, 7.0 replicaset]
    tests:
      - crud::replace_one_sort::replace_one_with_sort_option_unsupported_server_side_error
      - crud::update_one_sort::update_one_with_sort_option_unsupported_server_side_error
