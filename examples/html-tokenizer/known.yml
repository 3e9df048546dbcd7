version: 1
cases:
  - test: tokenizer::domjs::tests::cr_in_bogus_comment_state
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::domjs::tests::crlf_in_bogus_comment_state
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::domjs::tests::crlflf_in_bogus_comment_state
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test2::tests::a_bogus_comment_stops_at_even_if_preceded_by_two_dashes
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0][0] does not match; actual: "ProcessingInstruction"; in: [["ProcessingInstruction","foo--",""]]'
  - test: tokenizer::test2::tests::simili_processing_instruction
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0][0] does not match; actual: "ProcessingInstruction"; in: [["ProcessingInstruction","namespace",""]]'
  - test: tokenizer::test3::tests::_0_0561e3
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::_1_05639f
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::_9_0556ff
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::a_057c9f
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0] is missing; in: []'
  - test: tokenizer::test3::tests::a_05af5f
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0] is missing; in: []'
  - test: tokenizer::test3::tests::b_057e63
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0] is missing; in: []'
  - test: tokenizer::test3::tests::b_05b0e3
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0] is missing; in: []'
  - test: tokenizer::test3::tests::case_05378f
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_053a67
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_05459b
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_054737
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'case 69a05d12: errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_0548c3
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_054a5f
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_054be3
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_054f1b
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_0550af
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_05523b
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_0553c7
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_057b03
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_05adc3
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_05be87
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::case_f71e1e
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0] is missing; in: []'
  - test: tokenizer::test3::tests::u0000_4854b4
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target","unexpected-null-character"]'
  - test: tokenizer::test3::tests::u0000_b65b53
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target","unexpected-null-character"]'
  - test: tokenizer::test3::tests::u0009_485f96
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::u000_a_47a266
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::u000_b_47a728
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["control-character-in-input-stream","invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::u000_c_47a55e
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::u_dbc0_u_dc00_b7e281
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'errors does not match; actual: ["invalid-first-character-of-processing-instruction-target"]'
  - test: tokenizer::test3::tests::y_05897f
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0] is missing; in: []'
  - test: tokenizer::test3::tests::y_05bbff
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0] is missing; in: []'
  - test: tokenizer::test3::tests::z_058ad3
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0] is missing; in: []'
  - test: tokenizer::test3::tests::z_05bd13
    expect_fail: the crate reads `<?` as a processing instruction, and the suite as a bogus comment
    message: 'output[0] is missing; in: []'
  - test: tokenizer::xml_violation::xml_violation_tests::double_hyphen_in_comment
    expect_fail: the crate does not coerce its tokens to what XML allows
    message: 'output[0][1] does not match; actual: " foo -- bar "; in: [["Comment"," foo -- bar "]] (end)'
  - test: tokenizer::xml_violation::xml_violation_tests::non_xml_character
    expect_fail: the crate does not coerce its tokens to what XML allows
    message: "output[0][1] does not match; actual: \"a\uffffb\"; in: [[\"Character\",\"a\uffffb\"]]"
  - test: tokenizer::xml_violation::xml_violation_tests::non_xml_space
    expect_fail: the crate does not coerce its tokens to what XML allows
    message: 'output[0][1] does not match; actual: "a\fb"; in: [["Character","a\fb"]]'
