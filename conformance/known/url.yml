version: 1
cases:
  - test: url_standard::urltestdata::backslash_slash_localhost_slash_slash_pig
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///pig"'
  - test: url_standard::urltestdata::c_pipe
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:"'
  - test: url_standard::urltestdata::c_pipe_2
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:"'
  - test: url_standard::urltestdata::c_pipe_backslash
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:/"'
  - test: url_standard::urltestdata::c_pipe_hash
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:#"'
  - test: url_standard::urltestdata::c_pipe_newline_slash
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:/"'
  - test: url_standard::urltestdata::c_pipe_question
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:?"'
  - test: url_standard::urltestdata::c_pipe_slash
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:/"'
  - test: url_standard::urltestdata::c_pipe_slash_2
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:/"'
  - test: url_standard::urltestdata::example_org
    expect_fail: the crate does not pass over extra slashes before the host of a relative URL
    message: 'the test panicked: the input is valid: EmptyHost'
  - test: url_standard::urltestdata::example_org_path_path
    expect_fail: the crate does not pass over extra slashes before the host of a relative URL
    message: 'the test panicked: the input is valid: EmptyHost'
  - test: url_standard::urltestdata::file_backslash_backslash_backslash_backslash
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///"'
  - test: url_standard::urltestdata::file_backslash_backslash_localhost_slash_slash
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///"'
  - test: url_standard::urltestdata::file_backslash_backslash_slash_slash
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///"'
  - test: url_standard::urltestdata::file_backslash_localhost_cat
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///localhost//cat"'
  - test: url_standard::urltestdata::file_colon_c_colon_slash
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:/"'
  - test: url_standard::urltestdata::file_colon_slash_c_colon_slash
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:/"'
  - test: url_standard::urltestdata::file_dot_slash_slash_p
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///p"'
  - test: url_standard::urltestdata::file_foo
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///foo"'
  - test: url_standard::urltestdata::file_fox
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///?fox"'
  - test: url_standard::urltestdata::file_guppy
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///#guppy"'
  - test: url_standard::urltestdata::file_localhost_a
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///"'
  - test: url_standard::urltestdata::file_localhost_a_foo
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///foo"'
  - test: url_standard::urltestdata::file_localhost_foo
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///foo"'
  - test: url_standard::urltestdata::file_slash_dot_slash_slash_p
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///p"'
  - test: url_standard::urltestdata::file_slash_slash_slash_dot_slash_slash
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///"'
  - test: url_standard::urltestdata::file_slash_slash_slash_slash_one_slash_two
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///one/two"'
  - test: url_standard::urltestdata::file_slash_slash_slash_w_pipe_slash_m
    expect_fail: the crate does not turn the `|` of this drive letter into `:`
    message: 'href does not match; actual: "file:///w|/m"'
  - test: url_standard::urltestdata::file_spider
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file://spider/"'
  - test: url_standard::urltestdata::mouse
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///mouse"'
  - test: url_standard::urltestdata::non_special_opaque_hash_hi
    expect_fail: the crate does not encode the last space of an opaque path
    message: 'href does not match; actual: "non-special:opaque #hi"'
  - test: url_standard::urltestdata::non_special_opaque_question_hi
    expect_fail: the crate does not encode the last space of an opaque path
    message: 'href does not match; actual: "non-special:opaque ?hi"'
  - test: url_standard::urltestdata::non_special_opaque_tab_tab_cr_hash_hi
    expect_fail: the crate does not encode the last space of an opaque path
    message: 'href does not match; actual: "non-special:opaque #hi"'
  - test: url_standard::urltestdata::non_special_opaque_tab_tab_hash_hi
    expect_fail: the crate does not encode the last space of an opaque path
    message: 'href does not match; actual: "non-special:opaque #hi"'
  - test: url_standard::urltestdata::non_special_opaque_tab_tab_tab_hash_hi
    expect_fail: the crate does not encode the last space of an opaque path
    message: 'href does not match; actual: "non-special:opaque #hi"'
  - test: url_standard::urltestdata::slash_4
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:/"'
  - test: url_standard::urltestdata::slash_backslash_slash_slash_backslash_slash_a_slash_dot_dot_slash
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///"'
  - test: url_standard::urltestdata::slash_c_colon_slash
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///C:/"'
  - test: url_standard::urltestdata::slash_c_colon_slash_foo_slash_bar_2
    expect_fail: the crate drops the host of a file URL whose path has a drive letter
    message: 'href does not match; actual: "file:///c:/foo/bar"'
  - test: url_standard::urltestdata::slash_dot_dot_slash_slash_localhost_slash_slash_pig
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file://lion/localhost//pig"'
  - test: url_standard::urltestdata::slash_slash_localhost_slash_slash_pig
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///pig"'
  - test: url_standard::urltestdata::slash_slash_slash_backslash_slash_slash_backslash_slash_slash_test
    expect_fail: the crate does not pass over extra slashes before the host of a relative URL
    message: 'the test panicked: the input is valid: EmptyHost'
  - test: url_standard::urltestdata::slash_slash_slash_example_dot_org_slash_dot_dot_slash_path
    expect_fail: the crate does not pass over extra slashes before the host of a relative URL
    message: 'the test panicked: the input is valid: EmptyHost'
  - test: url_standard::urltestdata::slash_slash_slash_example_dot_org_slash_dot_dot_slash_path_slash_dot_dot_slash_dot_dot_slash
    expect_fail: the crate does not pass over extra slashes before the host of a relative URL
    message: 'the test panicked: the input is valid: EmptyHost'
  - test: url_standard::urltestdata::slash_slash_slash_example_dot_org_slash_path
    expect_fail: the crate does not pass over extra slashes before the host of a relative URL
    message: 'the test panicked: the input is valid: EmptyHost'
  - test: url_standard::urltestdata::slash_slash_slash_slash_one_slash_two
    expect_fail: the crate drops the empty segments at the start of a file URL's path
    message: 'href does not match; actual: "file:///one/two"'
  - test: url_standard::urltestdata::slash_slash_slash_test_2
    expect_fail: the crate does not pass over extra slashes before the host of a relative URL
    message: 'the test panicked: the input is valid: EmptyHost'
