version: 1
cases:
  - test: auth::connection_string::must_raise_an_error_when_the_hostname_canonicalization_is_invalid
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_accept_forward_and_reverse_hostname_canonicalization_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_accept_generic_mechanism_property_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_accept_no_hostname_canonicalization_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_accept_the_password_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_accept_valid_auth_source_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_ignore_the_database_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_recognise_the_mechanism_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_recognise_the_mechanism_mongodb_aws
    expect_fail: MONGODB-AWS needs the feature aws-auth, and with it the AWS SDK
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: MONGODB-AWS auth is only supported with the aws-auth feature flag and the tokio runtime'
  - test: auth::connection_string::should_recognise_the_mechanism_when_auth_source_is_explicitly_specified_and_with_environment_mongodb_oidc
    expect_fail: the driver knows the OIDC environment `test` only in its own tests (src/client/auth/oidc.rs)
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: unsupported environment for MONGODB-OIDC authentication: test'
  - test: auth::connection_string::should_recognise_the_mechanism_when_auth_source_is_explicitly_specified_mongodb_aws
    expect_fail: MONGODB-AWS needs the feature aws-auth, and with it the AWS SDK
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: MONGODB-AWS auth is only supported with the aws-auth feature flag and the tokio runtime'
  - test: auth::connection_string::should_recognise_the_mechanism_with_test_environment_mongodb_oidc
    expect_fail: the driver knows the OIDC environment `test` only in its own tests (src/client/auth/oidc.rs)
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: unsupported environment for MONGODB-OIDC authentication: test'
  - test: auth::connection_string::should_throw_an_exception_if_auth_source_is_invalid_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_throw_an_exception_if_aws_session_token_provided_mongodb_aws
    expect_fail: MONGODB-AWS needs the feature aws-auth, and with it the AWS SDK
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: MONGODB-AWS auth is only supported with the aws-auth feature flag and the tokio runtime'
  - test: auth::connection_string::should_throw_an_exception_if_neither_environment_nor_callbacks_specified_mongodb_oidc
    expect_fail: validate_credential (src/client/auth/oidc.rs) leaves a missing callback until authentication
    message: valid is false, but the driver accepted the input
  - test: auth::connection_string::should_throw_an_exception_if_username_is_specified_for_test_mongodb_oidc
    expect_fail: the driver knows the OIDC environment `test` only in its own tests (src/client/auth/oidc.rs)
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: unsupported environment for MONGODB-OIDC authentication: test'
  - test: auth::connection_string::should_throw_an_exception_if_no_username_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: auth::connection_string::should_throw_an_exception_if_username_and_no_password_mongodb_aws
    expect_fail: MONGODB-AWS needs the feature aws-auth, and with it the AWS SDK
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: MONGODB-AWS auth is only supported with the aws-auth feature flag and the tokio runtime'
  - test: auth::connection_string::should_throw_an_exception_if_username_and_password_provided_mongodb_aws
    expect_fail: MONGODB-AWS needs the feature aws-auth, and with it the AWS SDK
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: MONGODB-AWS auth is only supported with the aws-auth feature flag and the tokio runtime'
  - test: auth::connection_string::should_throw_an_exception_if_username_provided_mongodb_aws
    expect_fail: MONGODB-AWS needs the feature aws-auth, and with it the AWS SDK
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: MONGODB-AWS auth is only supported with the aws-auth feature flag and the tokio runtime'
  - test: auth::connection_string::should_use_username_and_password_if_specified_mongodb_aws
    expect_fail: MONGODB-AWS needs the feature aws-auth, and with it the AWS SDK
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: MONGODB-AWS auth is only supported with the aws-auth feature flag and the tokio runtime'
  - test: auth::connection_string::should_use_username_password_and_session_token_if_specified_mongodb_aws
    expect_fail: MONGODB-AWS needs the feature aws-auth, and with it the AWS SDK
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: MONGODB-AWS auth is only supported with the aws-auth feature flag and the tokio runtime'
  - test: connection_string::valid_auth::escaped_username_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: connection_string::valid_unix_socket_absolute::multiple_hosts_absolute_path_and_hostname_resembling_relative_path
    expect_fail: ServerAddress::parse takes any host that ends in .sock for a socket, even with no slash
    message: 'hosts[0].type does not match; actual: "unix"'
  - test: connection_string::valid_unix_socket_relative::multiple_hosts_relative_path_and_hostname_resembling_relative_path
    expect_fail: ServerAddress::parse takes any host that ends in .sock for a socket, even with no slash
    message: 'hosts[0].type does not match; actual: "unix"'
  - test: connection_string::valid_warnings::comma_in_a_key_value_pair_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: each entry in authMechanismProperties must be a colon-separated key-value pair, got host2'
  - test: connection_string::valid_warnings::deprecated_or_unknown_options_are_ignored_if_replacement_exists
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: wtimeout is an invalid option. An option with a similar name exists: wtimeoutms'
  - test: connection_string::valid_warnings::empty_boolean_option_value_are_ignored
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `journal` option must be a boolean'
  - test: connection_string::valid_warnings::empty_integer_option_values_are_ignored
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `maxidletimems` option must be a non-negative integer'
  - test: connection_string::valid_warnings::repeated_option_keys
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: repeated options are not allowed in the connection string'
  - test: connection_string::valid_warnings::unrecognized_option_keys_are_ignored
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: foo is an invalid option'
  - test: connection_string::valid_warnings::unsupported_option_values_are_ignored
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: fsync is an invalid option'
  - test: uri_options::auth_options::valid_auth_options_are_parsed_correctly_gssapi
    expect_fail: GSSAPI needs the feature gssapi-auth, and with it a system Kerberos library
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: GSSAPI auth is only supported with the gssapi-auth feature flag'
  - test: uri_options::client_backpressure_options::enable_overload_retargeting_with_invalid_value_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `enableoverloadretargeting` option must be a boolean'
  - test: uri_options::client_backpressure_options::max_adaptive_retries_with_invalid_value_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `maxadaptiveretries` argument must be a positive integer'
  - test: uri_options::compression_options::non_numeric_zlib_compression_level_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `zlibcompressionlevel` argument must be an integer'
  - test: uri_options::compression_options::too_high_zlib_compression_level_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: ''zlibCompressionLevel'' cannot be greater than 9'
  - test: uri_options::compression_options::too_low_zlib_compression_level_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: ''zlibCompressionLevel'' cannot be less than -1'
  - test: uri_options::concern_options::invalid_journal_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `journal` option must be a boolean'
  - test: uri_options::concern_options::non_numeric_w_timeout_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `wtimeoutms` option must be a non-negative integer'
  - test: uri_options::concern_options::too_low_w_timeout_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `wtimeoutms` option must be a non-negative integer'
  - test: uri_options::connection_options::invalid_direct_connection_value
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `directconnection` option must be a boolean'
  - test: uri_options::connection_options::invalid_load_balanced_value
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `loadbalanced` option must be a boolean'
  - test: uri_options::connection_options::invalid_retry_writes_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `retrywrites` option must be a boolean'
  - test: uri_options::connection_options::non_numeric_connect_timeout_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `connecttimeoutms` option must be a non-negative integer'
  - test: uri_options::connection_options::non_numeric_heartbeat_frequency_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `heartbeatfrequencyms` option must be a non-negative integer'
  - test: uri_options::connection_options::non_numeric_local_threshold_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `localthresholdms` option must be a non-negative integer'
  - test: uri_options::connection_options::non_numeric_server_selection_timeout_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `serverselectiontimeoutms` option must be a non-negative integer'
  - test: uri_options::connection_options::non_numeric_socket_timeout_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `sockettimeoutms` option must be a non-negative integer'
  - test: uri_options::connection_options::non_numeric_timeout_ms_causes_a_warning
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: timeoutms is an invalid option. An option with a similar name exists: wtimeoutms'
  - test: uri_options::connection_options::timeout_ms_0
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: timeoutms is an invalid option. An option with a similar name exists: wtimeoutms'
  - test: uri_options::connection_options::too_low_connect_timeout_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `connecttimeoutms` option must be a non-negative integer'
  - test: uri_options::connection_options::too_low_heartbeat_frequency_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `heartbeatfrequencyms` option must be a non-negative integer'
  - test: uri_options::connection_options::too_low_local_threshold_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `localthresholdms` option must be a non-negative integer'
  - test: uri_options::connection_options::too_low_server_selection_timeout_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `serverselectiontimeoutms` option must be a non-negative integer'
  - test: uri_options::connection_options::too_low_socket_timeout_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `sockettimeoutms` option must be a non-negative integer'
  - test: uri_options::connection_options::too_low_timeout_ms_causes_a_warning
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: timeoutms is an invalid option. An option with a similar name exists: wtimeoutms'
  - test: uri_options::connection_options::valid_connection_and_timeout_options_are_parsed_correctly
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: timeoutms is an invalid option. An option with a similar name exists: wtimeoutms'
  - test: uri_options::connection_pool_options::max_connecting_0_causes_a_warning_18c44e
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `maxconnecting` argument must be a positive integer'
  - test: uri_options::connection_pool_options::max_connecting_0_causes_a_warning_9ef1d6
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: cannot specify maxConnecting=0'
  - test: uri_options::connection_pool_options::max_pool_size_0_does_not_error
    expect_fail: ClientOptions::validate refuses maxPoolSize=0, which means no limit
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: cannot specify maxPoolSize=0'
  - test: uri_options::connection_pool_options::non_numeric_max_idle_time_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `maxidletimems` option must be a non-negative integer'
  - test: uri_options::connection_pool_options::too_low_max_idle_time_ms_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `maxidletimems` option must be a non-negative integer'
  - test: uri_options::read_preference_options::invalid_read_preference_tags_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: ''invalid'' is not a valid read preference tag (which must be of the form ''key:value'''
  - test: uri_options::read_preference_options::non_numeric_max_staleness_seconds_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: invalid maxStalenessSeconds value: invalid digit found in string'
  - test: uri_options::read_preference_options::too_low_max_staleness_seconds_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: maxStalenessSeconds must be -1 or positive, instead got -2'
  - test: uri_options::sdam_options::invalid_server_monitoring_mode
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: "invalid" is not a valid server monitoring mode'
  - test: uri_options::single_threaded_options::invalid_server_selection_try_once_causes_a_warning
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: serverselectiontryonce is an invalid option. An option with a similar name exists: serverselectiontimeoutms'
  - test: uri_options::single_threaded_options::valid_options_specific_to_single_threaded_drivers_are_parsed_correctly
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: serverselectiontryonce is an invalid option. An option with a similar name exists: serverselectiontimeoutms'
  - test: uri_options::srv_options::srv_uri_with_invalid_type_for_srv_max_hosts
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `srvmaxhosts` argument must be a positive integer'
  - test: uri_options::srv_options::srv_uri_with_negative_integer_for_srv_max_hosts
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `srvmaxhosts` argument must be a positive integer'
  - test: uri_options::tls_options::invalid_tls_allow_invalid_certificates_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `tlsallowinvalidcertificates` option must be a boolean'
  - test: uri_options::tls_options::invalid_tls_allow_invalid_hostnames_causes_a_warning
    expect_fail: parse_option_pair (src/client/options.rs) has no tlsAllowInvalidHostnames, whichever TLS library is used
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsallowinvalidhostnames is an invalid option. An option with a similar name exists: …'
  - test: uri_options::tls_options::invalid_tls_insecure_causes_a_warning
    expect_fail: the parser (src/client/options.rs) has no warnings, and refuses what it should warn of
    message: 'valid is true, but the driver refused the input: An invalid argument was provided: connection string `tlsinsecure` option must be a boolean'
  - test: uri_options::tls_options::tls_allow_invalid_certificates_and_tls_disable_certificate_revocation_check_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_allow_invalid_certificates_and_tls_disable_certificate_revocation_check_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_allow_invalid_certificates_and_tls_disable_ocsp_endpoint_check_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_allow_invalid_certificates_and_tls_disable_ocsp_endpoint_check_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_allow_invalid_certificates_false_and_tls_disable_certificate_revocation_check_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_allow_invalid_certificates_false_and_tls_disable_ocsp_endpoint_check_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_allow_invalid_certificates_true_and_tls_disable_certificate_revocation_check_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_allow_invalid_certificates_true_and_tls_disable_ocsp_endpoint_check_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_allow_invalid_hostnames_and_tls_insecure_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no tlsAllowInvalidHostnames, whichever TLS library is used
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsallowinvalidhostnames is an invalid option. An option with a similar name exists: …'
  - test: uri_options::tls_options::tls_allow_invalid_hostnames_and_tls_insecure_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no tlsAllowInvalidHostnames, whichever TLS library is used
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsallowinvalidhostnames is an invalid option. An option with a similar name exists: …'
  - test: uri_options::tls_options::tls_allow_invalid_hostnames_is_parsed_correctly
    expect_fail: parse_option_pair (src/client/options.rs) has no tlsAllowInvalidHostnames, whichever TLS library is used
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsallowinvalidhostnames is an invalid option. An option with a similar name exists: …'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_and_tls_allow_invalid_certificates_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_and_tls_allow_invalid_certificates_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_and_tls_disable_ocsp_endpoint_check_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_and_tls_disable_ocsp_endpoint_check_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_and_tls_insecure_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_and_tls_insecure_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_can_be_set_to_false
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_can_be_set_to_true
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_false_and_tls_allow_invalid_certificates_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_false_and_tls_disable_ocsp_endpoint_check_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_false_and_tls_insecure_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_true_and_tls_allow_invalid_certificates_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_true_and_tls_disable_ocsp_endpoint_check_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_certificate_revocation_check_true_and_tls_insecure_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_and_tls_allow_invalid_certificates_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_and_tls_allow_invalid_certificates_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_and_tls_disable_certificate_revocation_check_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_and_tls_disable_certificate_revocation_check_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_and_tls_insecure_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_and_tls_insecure_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_can_be_set_to_false
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_can_be_set_to_true
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_false_and_tls_allow_invalid_certificates_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_false_and_tls_disable_certificate_revocation_check_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_false_and_tls_insecure_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_true_and_tls_allow_invalid_certificates_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_true_and_tls_disable_certificate_revocation_check_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_disable_ocsp_endpoint_check_true_and_tls_insecure_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_insecure_and_tls_allow_invalid_hostnames_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no tlsAllowInvalidHostnames, whichever TLS library is used
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsallowinvalidhostnames is an invalid option. An option with a similar name exists: …'
  - test: uri_options::tls_options::tls_insecure_and_tls_allow_invalid_hostnames_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no tlsAllowInvalidHostnames, whichever TLS library is used
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsallowinvalidhostnames is an invalid option. An option with a similar name exists: …'
  - test: uri_options::tls_options::tls_insecure_and_tls_disable_certificate_revocation_check_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_insecure_and_tls_disable_certificate_revocation_check_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_insecure_and_tls_disable_ocsp_endpoint_check_both_present_and_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_insecure_and_tls_disable_ocsp_endpoint_check_both_present_and_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_insecure_false_and_tls_disable_certificate_revocation_check_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_insecure_false_and_tls_disable_ocsp_endpoint_check_true_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
  - test: uri_options::tls_options::tls_insecure_true_and_tls_disable_certificate_revocation_check_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisablecertificaterevocationcheck is an invalid option'
  - test: uri_options::tls_options::tls_insecure_true_and_tls_disable_ocsp_endpoint_check_false_raises_an_error
    expect_fail: parse_option_pair (src/client/options.rs) has no such option
    message: 'valid cannot run: the driver does not support this URI: An invalid argument was provided: tlsdisableocspendpointcheck is an invalid option'
