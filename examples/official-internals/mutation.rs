//! The altered-fixture tests, for the formats that run only inside the `mongodb` crate.

#[path = "../../conformance/src/alterations.rs"]
mod alterations;
#[path = "../../conformance/src/mutation.rs"]
mod engine;
#[path = "../../conformance/src/fixture.rs"]
mod fixture;
mod paths {
    pub fn known_files() -> [&'static str; 1] {
        [concat!(env!("CARGO_MANIFEST_DIR"), "/known.yml")]
    }
}

use std::path::Path;

use engine::check_mutations;
use spec_runtime::__private as runners;

#[test]
fn topologies() {
    let sdam = [runners::sdam::<crate::sdam::topology::spec::Adapter>()];
    let upstream =
        "server-discovery-and-monitoring/{errors,load-balanced,monitoring,rs,sharded,single}/*.yml";
    check_mutations(Path::new(env!("SPEC_OWN_FILES")), "sdam/*.yml", &sdam, 0, 30);
    check_mutations(Path::new(env!("SPEC_UPSTREAM")), upstream, &sdam, 0, 2500);
}

#[test]
fn concerns() {
    let concern = [runners::read_write_concern::<crate::concern::spec::Adapter>()];
    check_mutations(
        Path::new(env!("SPEC_OWN_FILES")),
        "read-write-concern/documents.yml",
        &concern,
        0,
        9,
    );
    check_mutations(
        Path::new(env!("SPEC_UPSTREAM")),
        "read-write-concern/document/*.yml",
        &concern,
        0,
        60,
    );
}
