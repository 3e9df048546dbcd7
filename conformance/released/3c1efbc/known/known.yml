version: 1
cases:
  - test: s::a::number
    expect_fail: not yet explained
    message: 'want does not match; actual: …'
  - test: s::a::object
    expect_fail: not yet explained
    message: 'want.a[0] does not match; actual: 1.5'
  - test: s::a::panic
    expect_fail: not yet explained
    message: 'the test panicked: lost after … at db:… and a second line'
  - test: s::a::text
    expect_fail: not yet explained
    message: 'want does not match; actual: "…'
