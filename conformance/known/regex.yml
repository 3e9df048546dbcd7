version: 3
cases:
  - cause: matches has 1 elements, not 0
    expect_fail: the case describes regex-lite, whose classes are ASCII and whose dot always matches a whole character
    tests:
      regex_suite::regex_lite::case_insensitive_is_ascii_only: 'matches has 1 elements, not 0; actual: [[0,2]]'
      regex_suite::regex_lite::perl_class_decimal: 'matches has 1 elements, not 0; actual: [[0,3]]'
      regex_suite::regex_lite::perl_class_space: 'matches has 1 elements, not 0; actual: [[0,3]]'
      regex_suite::regex_lite::perl_class_word: 'matches has 1 elements, not 0; actual: [[0,2]]'
  - cause: matches has 2 elements, not 0
    expect_fail: the case describes regex-lite, whose classes are ASCII and whose dot always matches a whole character
    tests:
      regex_suite::regex_lite::word_boundary: 'matches has 2 elements, not 0; actual: [[0,0],[2,2]]'
  - cause: matches is missing
    expect_fail: the case describes regex-lite, whose classes are ASCII and whose dot always matches a whole character
    tests:
      regex_suite::regex_lite::word_boundary_negated: 'matches[0] is missing; in: []'
  - cause: 'regex does not fit `alloc::string::String`: invalid type: sequence, expected a string'
    expect_fail: the pattern is an empty set, and only regex-automata gives the matches of a set
    tests:
      regex_suite::crazy::nothing_empty: 'regex does not fit `alloc::string::String`: invalid type: sequence, expected a string'
      regex_suite::crazy::nothing_something: 'regex does not fit `alloc::string::String`: invalid type: sequence, expected a string'
  - cause: 'the test panicked: assertion `left == right` failed: whether it compiles'
    expect_fail: the case describes regex-lite, whose classes are ASCII and whose dot always matches a whole character
    tests:
      regex_suite::regex_lite::dot_always_matches_codepoint: 'the test panicked: assertion `left == right` failed: whether it compiles⏎  left: false⏎ right: true'
      regex_suite::regex_lite::negated_class_always_matches_codepoint: 'the test panicked: assertion `left == right` failed: whether it compiles⏎  left: false⏎ right: true'
