version: 2
cases:
  - test: s::a::elsewhere
    expect_fail: it is wrong on Unix
    when: unix
  - test: s::a::wrong
    expect_fail: not yet explained
    message: 'double does not match; actual: 4'
