version: 3
cases:
  - cause: html does not match
    expect_fail: it leaves a quotation mark in text as it is, where the examples have &quot;
    tests:
      commonmark::spec::a_h_ref_hi: 'html does not match; actual: "<p>&lt;a h*#ref=\"hi\"&gt;</p>\n"'
      commonmark::spec::a_href_foo: 'html does not match; actual: "<p>&lt;/a href=\"foo\"&gt;</p>\n"'
      commonmark::spec::a_href_hi_a_href_hi: 'html does not match; actual: "<p>&lt;a href=\"hi''&gt; &lt;a href=hi''&gt;</p>\n"'
      commonmark::spec::a_href_quote_backslash_quote_quote: 'html does not match; actual: "<p>&lt;a href=\"\"\"&gt;</p>\n"'
      commonmark::spec::a_star_quote_foo_quote_star: 'html does not match; actual: "<p>a*\"foo\"*</p>\n"'
      commonmark::spec::a_star_star_quote_foo_quote_star_star: 'html does not match; actual: "<p>a**\"foo\"**</p>\n"'
      commonmark::spec::a_underscore_quote_foo_quote_underscore: 'html does not match; actual: "<p>a_\"foo\"_</p>\n"'
      commonmark::spec::a_underscore_underscore_quote_foo_quote_underscore_underscore: 'html does not match; actual: "<p>a__\"foo\"__</p>\n"'
      commonmark::spec::a_url_quot_tit_quot: 'html does not match; actual: "<p>[a](url \"tit\")</p>\n"'
      commonmark::spec::aa_bb_cc: 'html does not match; actual: "<p>aa_\"bb\"_cc</p>\n"'
      commonmark::spec::backtick_a_href_quote_backtick_quote_backtick: 'html does not match; actual: "<p><code>&lt;a href=\"</code>\"&gt;`</p>\n"'
      commonmark::spec::bang_lbracket_lbracket_foo_rbracket_rbracket_newline_newline_lbracket_lbracket_foo_rbracket_rbracket_url_title_newline: 'html does not match; actual: "<p>![[foo]]</p>\n<p>[[foo]]: /url \"title\"</p>\n"'
      commonmark::spec::case_46c98a: 'html does not match; actual: "<p>!\"#$%&amp;''()*+,-./:;&lt;=&gt;?@[\\]^_`{|}~</p>\n"'
      commonmark::spec::foo_a_title_a_lot_of_dashes: 'html does not match; actual: "<h2>`Foo</h2>\n<p>`</p>\n<h2>&lt;a title=\"a lot</h2>\n<p>of dashes\"/&gt;</p>\n"'
      commonmark::spec::foo_url_newline_title_ok_newline: 'html does not match; actual: "<p>\"title\" ok</p>\n"'
      commonmark::spec::foo_url_title_ok_newline: 'html does not match; actual: "<p>[foo]: /url \"title\" ok</p>\n"'
      commonmark::spec::link_url_quote_title_quote_and_quote_title_quote: 'html does not match; actual: "<p>[link](/url \"title \"and\" title\")</p>\n"'
      commonmark::spec::not_emphasized_br_not_a_tag_not_a_link_foo_not_code_1_not_a_list_not_a_list_not_a_heading_foo_url_not_a_reference_ouml_not_a_character_entity: 'html does not match; actual: "<p>*not emphasized*\n&lt;br/&gt; not a tag\n[not a link](/foo)\n`not code`\n1. not a list\n* not a list\n# not a heading\n[foo]: /url \"not a reference\"\n&amp;ouml; not a character entity</p>\n"'
      commonmark::spec::spaces_spaces_foo_url_title_foo: 'html does not match; actual: "<pre><code>[foo]: /url \"title\"\n</code></pre>\n<p>[foo]</p>\n"'
      commonmark::spec::star_star_foo_quote_star_bar_star_quote_foo_star_star_newline: 'html does not match; actual: "<p><strong>foo \"<em>bar</em>\" foo</strong></p>\n"'
      commonmark::spec::x22_xd06_xcab: 'html does not match; actual: "<p>\" ആ ಫ</p>\n"'
  - cause: html does not match
    expect_fail: it writes no line end between <li> and a block of HTML
    tests:
      commonmark::spec::dash_lt_div_gt_dash_foo: 'html does not match; actual: "<ul>\n<li><div>\n</li>\n<li>foo</li>\n</ul>\n"'
