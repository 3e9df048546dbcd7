version: 1
cases:
  - test: bson_binary_vector::float32::float32_with_padding
    expect_fail: the crate's Vector (src/binary/vector.rs) cannot hold this input, so there is no refusal to observe
    message: 'valid cannot run: the driver does not support being given a padding of 3, which its types rule out'
  - test: bson_binary_vector::int8::int8_with_float_inputs
    expect_fail: the crate's Vector (src/binary/vector.rs) cannot hold this input, so there is no refusal to observe
    message: 'valid cannot run: the driver does not support being given 127.77, which its types rule out'
  - test: bson_binary_vector::int8::int8_with_padding
    expect_fail: the crate's Vector (src/binary/vector.rs) cannot hold this input, so there is no refusal to observe
    message: 'valid cannot run: the driver does not support being given a padding of 3, which its types rule out'
  - test: bson_binary_vector::int8::overflow_vector_int8
    expect_fail: the crate's Vector (src/binary/vector.rs) cannot hold this input, so there is no refusal to observe
    message: 'valid cannot run: the driver does not support being given 128, which its types rule out'
  - test: bson_binary_vector::int8::underflow_vector_int8
    expect_fail: the crate's Vector (src/binary/vector.rs) cannot hold this input, so there is no refusal to observe
    message: 'valid cannot run: the driver does not support being given -129, which its types rule out'
  - test: bson_binary_vector::packed_bit::negative_padding_packed_bit
    expect_fail: the crate's Vector (src/binary/vector.rs) cannot hold this input, so there is no refusal to observe
    message: 'valid cannot run: the driver does not support being given a padding of -1, which its types rule out'
  - test: bson_binary_vector::packed_bit::overflow_vector_packed_bit
    expect_fail: the crate's Vector (src/binary/vector.rs) cannot hold this input, so there is no refusal to observe
    message: 'valid cannot run: the driver does not support being given 256, which its types rule out'
  - test: bson_binary_vector::packed_bit::underflow_vector_packed_bit
    expect_fail: the crate's Vector (src/binary/vector.rs) cannot hold this input, so there is no refusal to observe
    message: 'valid cannot run: the driver does not support being given -1, which its types rule out'
  - test: bson_binary_vector::packed_bit::vector_with_float_values_packed_bit
    expect_fail: the crate's Vector (src/binary/vector.rs) cannot hold this input, so there is no refusal to observe
    message: 'valid cannot run: the driver does not support being given 127.5, which its types rule out'
  - test: bson_corpus::decimal128_6::parse_errors::_2_signs_2
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_6::parse_errors::empty_string
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_6::parse_errors::exponent_at_the_beginning
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_6::parse_errors::just_a_decimal_place
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx501_the_baddies_tests_from_diag_big_decimal_plus_some_new_ones_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx503_the_baddies_tests_from_diag_big_decimal_plus_some_new_ones_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx505_the_baddies_tests_from_diag_big_decimal_plus_some_new_ones_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx519_the_baddies_tests_from_diag_big_decimal_plus_some_new_ones_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx525_the_baddies_tests_from_diag_big_decimal_plus_some_new_ones_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx549_the_baddies_tests_from_diag_big_decimal_plus_some_new_ones_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx577_some_baddies_with_dots_and_es_and_dots_and_specials_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx578_some_baddies_with_dots_and_es_and_dots_and_specials_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx581_some_baddies_with_dots_and_es_and_dots_and_specials_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx582_some_baddies_with_dots_and_es_and_dots_and_specials_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::decimal128_7::parse_errors::basx583_some_baddies_with_dots_and_es_and_dots_and_specials_conversion_syntax
    expect_fail: the parser (src/decimal128.rs) accepts a string with no digits, or with a second sign
    message: string is invalid, but the driver accepted it
  - test: bson_corpus::top::parse_errors::bad_date_number_not_string_or_hash
    expect_fail: the crate reads a bare number under $date (src/extjson/models.rs), which the specification forbids
    message: string is invalid, but the driver accepted it
