//! What the unified runner says of bad fixtures.

use spec_conformance::{Fixture, official, says};

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn what_the_unified_runner_would_not_act_on_fails_with_the_remedy() {
    let header = "description: d\nschemaVersion: '1.0'\ncreateEntities:\n- client: {id: c}\n- database: {id: d, client: c, databaseName: spec-files-bank}\n\
                  - collection: {id: k, database: d, collectionName: k}\n- thread: {id: t}\n- session: {id: s, client: c}\ntests:\n- description: d\n  ";
    let find = "object: k, name: findOne, arguments";
    for (case, expected) in [
        (
            "operations: [{object: k, name: fly, expectError: {isError: true}}]".to_owned(),
            "skip_operations(\"fly\" = \"reason\")",
        ),
        (
            format!("operations: [{{{find}: {{wings: 2}}, ignoreResultAndError: true}}]"),
            "arguments.get(\"wings\")",
        ),
        (
            format!("operations: [{{{find}: {{collation: {{locale: en, wings: 2}}}}}}]"),
            "it has no `wings`",
        ),
        (
            format!("operations: [{{{find}: {{}}, expectError: {{errorCdoe: 1}}}}]"),
            "did you mean `errorCode`?",
        ),
        (
            format!(
                "operations: [{{{find}: {{}}, expectResult: {{$$unsetOrMatches: {{a: {{$$typo: 1}}}}}}}}]"
            ),
            "is an unknown operator",
        ),
        (
            format!("operations: [{{{find}: {{}}, expectResult: 1, ignoreResultAndError: true}}]"),
            "contradicts",
        ),
        (
            format!("operations: [{{{find}: {{}}, saveResultAsEntity: d}}]"),
            "already names a database",
        ),
        (
            format!(
                "operations: [{{object: testRunner, name: runOnThread, arguments: {{thread: t, operation: {{{find}: {{}}, expectResult: 1}}}}}}]"
            ),
            "operation.expectResult does not match",
        ),
        (
            format!(
                "operations: [{{object: s, name: withTransaction, ignoreResultAndError: true, arguments: {{callback: [{{{find}: {{}}, expectResult: 1}}]}}}}]"
            ),
            "callback[0].expectResult does not match",
        ),
        (
            format!(
                "operations: [{{object: s, name: startTransaction}}, {{object: s, name: withTransaction, ignoreResultAndError: true, arguments: {{callback: [{{{find}: {{}}, expectResult: 1}}]}}}}]"
            ),
            "never",
        ),
        ("expectLogMessages: []\n  operations: []".to_owned(), "expectLogMessages must be an array of one or more"),
        ("expectLogMessages: [{client: c, messages: []}]\n  operations: []".to_owned(), "has no `observeLogMessages`"),
        (
            "expectTracingMessages: [{client: c, spans: [{name: a, attributes: {}}]}]\n  operations: []".to_owned(),
            "has no `observeTracingMessages`",
        ),
        ("expectEvents: [{client: c, eventType: sdam, events: []}]\n  operations: []".to_owned(), "observes no event of this type"),
        ("outcomes: []\n  operations: []".to_owned(), "did you mean `outcome`?"),
        ("expectEvents:\n  operations: []".to_owned(), "expectEvents must be an array of one or more"),
        ("outcome: []\n  operations: []".to_owned(), "outcome must be an array of one or more"),
        (
            "expectEvents: [{client: c, events: [], ignoreExtraEvents: true}]\n  operations: []".to_owned(),
            "so it checks nothing",
        ),
        (format!("operations: [{{{find}: {{}}, expectError: {{errorContains: ''}}}}]"), "so it checks nothing"),
        (
            format!("operations: [{{{find}: {{}}, expectResult: {{$$exists: true, a: 1}}}}]"),
            "must be the only key",
        ),
        (
            "operations: [{object: d, name: dropCollection, arguments: {collection: k}, expectResult: {$$unsetOrMatches: {$$matchesEntity: x}}}]".to_owned(),
            "names the undefined entity `x`",
        ),
        (
            "operations: [{object: d, name: modifyCollection, arguments: {collection: k}, expectError: {isError: true}}]".to_owned(),
            "does not support the operation `modifyCollection`",
        ),
    ] {
        let line = if expected.contains("log expectations") { 10 } else { 11 };
        says(
            Fixture::new("x.yml", format!("{header}{case}")).run(&official()),
            &[expected, &format!("--> x.yml:{line}:")],
        );
    }
}
