//! Each `valid-fail` case fails for the reason that its author meant.

use spec_conformance::{Fixture, upstream};

/// Part of a case's file and name, and what the first line of its failure must say.
#[rustfmt::skip]
const REASONS: [(&str, &str); 27] = [
    ("client_field_is_not_specified", "needs the key `client`"),
    ("connections_field_is_not_specified", "needs the argument `connections`"),
    ("client_entity_does_not_exist", "arguments.client names the undefined entity"),
    ("number_of_connections_is_incorrect", "connections does not match"),
    ("entity_bucket_database_undefined", "bucket.database names the undefined entity"),
    ("entity_client_api_version_unsupported", "does not support this `version`"),
    ("entity_collection_database_undefined", "collection.database names the undefined entity"),
    ("entity_database_client_undefined", "database.client names the undefined entity"),
    ("entity_find_cursor_malformed", "without the argument `filter`"),
    ("entity_find_cursor::iterate", "object names the undefined entity `cursor0`"),
    ("entity_find_cursor::close", "object names the undefined entity `cursor0`"),
    ("entity_session_client_undefined", "session.client names the undefined entity"),
    ("ignore_result_and_error_malformed", "without the argument `document`"),
    ("ignore_result_and_error::", "E11000 duplicate key"),
    ("unsupported_command", "(CommandNotFound): no such"),
    ("unsupported_query_operator", "$unsupportedQueryOperator"),
    ("operation_unsupported", "does not support the operation `unsupportedOperation`"),
    ("with_non_matching_filter", "$$matchAsDocument.y does not match"),
    ("evaluates_special_operators", "$$matchAsDocument.y.$$exists does not hold"),
    ("does_not_permit_extra_fields", "has the unexpected key \"y\""),
    ("given_scalar", "needs a string that holds a JSON document"),
    ("given_array", "needs a string that holds a JSON document"),
    ("fails_to_decode_extended_json", "needs a string that holds a JSON document"),
    ("operator_match_as_root", "$$matchAsRoot.y does not match"),
    ("replace_return_document_invalid", "does not support this `returnDocument`"),
    ("update_return_document_invalid", "does not support this `returnDocument`"),
    ("schema_version_unsupported", "schemaVersion is 0.1, which is unsupported"),
];

#[test]
#[cfg_attr(not(all(upstream, server)), ignore = "needs SPEC_UPSTREAM and a server")]
fn each_fails_for_its_intended_reason() {
    let mut checked = 0;
    for fixture in Fixture::all(&upstream(), "unified/valid-fail/*.yml") {
        let loaded = fixture.load(&fixture.document);
        for entry in loaded.entries().filter(|entry| entry.ignored.is_none()) {
            let report = loaded.run(&entry, &spec_conformance::official()).expect_err(entry.name);
            let (_, reason) =
                REASONS.iter().find(|(name, _)| entry.name.contains(name)).expect(entry.name);
            assert!(report.lines().next().unwrap().contains(reason), "{}: {report}", entry.name);
            checked += 1;
        }
    }
    assert_eq!(checked, REASONS.len());
}
