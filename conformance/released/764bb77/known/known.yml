version: 3
cases:
  - cause: more does not match
    expect_fail: not yet explained
    tests:
      s::a::same_2: 'case 5659c524: more does not match; actual: 2'
  - cause: out does not match
    expect_fail: not yet explained
    tests:
      s::a::same:
        - 'case f4e7ce96: out[0] does not match; actual: 2; in: [2,3]'
        - 'more does not match; actual: 2'
  - cause: 'the test panicked: process … got 2 in {b, a}'
    expect_fail: not yet explained
    tests:
      s::a::panics: 'the test panicked: process … got 2 in {a, b}⏎and more'
  - cause: 'the test returned an error: "2 long long long long long long long long long long long long long long long long long long long long long long long long long long…'
    expect_fail: not yet explained
    tests:
      s::a::errs: 'the test returned an error: "2 long long long long long long long long long long long long long long long long long long‹412 more bytes, hash 8287dc62f5ce5bf7›'
