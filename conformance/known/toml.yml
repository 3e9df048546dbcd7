version: 1
cases:
  - test: toml_test::invalid::datetime::no_secs
    expect_fail: the crate reads TOML 1.1, and this file is invalid only in TOML 1.0
    message: 'the test panicked: the file was accepted (end)'
  - test: toml_test::invalid::inline_table::linebreak_01
    expect_fail: the crate reads TOML 1.1, and this file is invalid only in TOML 1.0
    message: 'the test panicked: the file was accepted (end)'
  - test: toml_test::invalid::inline_table::linebreak_02
    expect_fail: the crate reads TOML 1.1, and this file is invalid only in TOML 1.0
    message: 'case 811c9dc5: the test panicked: the file was accepted (end)'
  - test: toml_test::invalid::inline_table::linebreak_03
    expect_fail: the crate reads TOML 1.1, and this file is invalid only in TOML 1.0
    message: 'case 811c9dc5: the test panicked: the file was accepted (end)'
  - test: toml_test::invalid::inline_table::linebreak_04
    expect_fail: the crate reads TOML 1.1, and this file is invalid only in TOML 1.0
    message: 'case 811c9dc5: the test panicked: the file was accepted (end)'
  - test: toml_test::invalid::inline_table::trailing_comma
    expect_fail: the crate reads TOML 1.1, and this file is invalid only in TOML 1.0
    message: 'the test panicked: the file was accepted (end)'
  - test: toml_test::invalid::local_datetime::no_secs
    expect_fail: the crate reads TOML 1.1, and this file is invalid only in TOML 1.0
    message: 'the test panicked: the file was accepted (end)'
  - test: toml_test::invalid::local_time::no_secs
    expect_fail: the crate reads TOML 1.1, and this file is invalid only in TOML 1.0
    message: 'the test panicked: the file was accepted (end)'
  - test: toml_test::invalid::string::basic_byte_escapes
    expect_fail: the crate reads TOML 1.1, and this file is invalid only in TOML 1.0
    message: 'the test panicked: the file was accepted (end)'
