//! The reader agrees with upstream's own conversion of every file.

use spec_conformance::{Fixture, upstream};
use spec_runtime::matching::{Matcher, Policy};

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn every_yaml_file_equals_its_json_twin() {
    let fixtures = Fixture::all(&upstream(), "**/*.yml");
    assert!(fixtures.iter().any(|fixture| fixture.path.starts_with("reader/")));
    for fixture in fixtures {
        let twin = std::fs::read(upstream().join(&fixture.path).with_extension("json")).unwrap();
        let twin: serde_json::Value = serde_json::from_slice(&twin).unwrap();
        // The twins were written by JavaScript, which spells `1.0` as `1`.
        let verdict = Matcher::new(Policy::Exact).check(&twin, &fixture.value());
        assert!(verdict.is_ok(), "{}: {verdict:?}", fixture.path);
    }
}
